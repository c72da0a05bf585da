// The text of stand-ins (slicer/abstraction/stand_ins.h). A stand-in calls `weft_call_f`, which is defined
// on the last line of `f` and calls that with zeros. `f` itself may be declared only later, or be private to
// another file.
#pragma once

#include "source/choice.h"

namespace weft::emit {

/// `function` is a `Function` statement.
std::string callerNameOf(const source::Source& source, source::StatementId function);
/// The head of that function. It has the type of a thread's function, so that it can be one.
std::string declareCallerOf(const source::Source& source, source::StatementId function);
std::string defineCallerOf(const source::Source& source, source::StatementId function);

/// What takes the place of a statement other than a test, given an expression that makes its calls.
std::string standInFor(const source::Source& source, const source::Choice& choice, const std::string& calls);

}  // namespace weft::emit
