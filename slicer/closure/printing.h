// What must be kept along with a statement, only so that the text compiles.
#pragma once

#include "source/source.h"

namespace weft::slicer {

/// Calls `keep` for the companions of a kept statement, and for those of its labels and of the constructs
/// around it. `Set` is a set of statements. `enclosing` holds those that earlier calls have passed.
template <class Set, class Keep>
void keepForPrinting(const source::Source& source, source::StatementId statement, const Set& kept,
                     Set& enclosing, const Keep& keep) {
  using source::StatementKind;
  for (std::vector<source::StatementId> open{statement}; !open.empty();) {
    const source::StatementId id = pop(open);
    const source::Statement& it = source.statements[id];
    if (it.kind == StatementKind::Simple || it.kind == StatementKind::Directive) keep(id);
    const bool counts =
        kept.contains(id) || it.kind == StatementKind::Function || it.kind == StatementKind::Block;
    if (counts) std::ranges::for_each(it.companions, keep);
    if (!enclosing.insert(id) && id != statement) continue;
    if (it.parent) open.push_back(it.parent);
    if (counts) std::ranges::copy(it.labels, std::back_inserter(open));
  }
}

}  // namespace weft::slicer
