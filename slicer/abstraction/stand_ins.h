// A *stand-in* replaces a statement of which an abstraction needs only that it calls some functions, or
// starts a thread, with no arguments. So a call through a pointer needs none of the stores that may reach the
// pointer, and a library call that calls back needs none of the memory that it reads.
#pragma once

#include "slicer/abstraction/marking.h"
#include "source/choice.h"

namespace weft::slicer {

/// Whether a node is a call, or starts a thread by `pthread_create`.
bool isCallOrStart(const ir::Program& program, ir::NodeId node);

/// Whether the text and the flow of control of a statement allow a stand-in.
bool canStandIn(const AbstractionBasis& basis, source::StatementId statement);

/// The calls that the stand-in for a statement must be able to make. There are none if one of them is to a
/// function that the output cannot call by name and with zeros, or if a library function does more that is
/// needed.
std::optional<source::Calls> callsOfStandIn(const AbstractionBasis& basis, const Marking& marking,
                                            source::StatementId statement);

/// Removes each stand-in that comes right after an equal one that repeats, which can make its calls as well.
/// `statements` has what stays, stand-ins included.
void mergeStandIns(const source::Source& source, std::vector<source::Choice>& choices,
                   IdSet<source::StatementId>& statements);

}  // namespace weft::slicer
