#include "frontend/link/merge_types.h"

namespace weft::frontend {

TypeMerger::Relocation TypeMerger::add(const ir::Types& unit) {
  Relocation relocation;
  relocation.fields.resize(unit.fields.size());
  // A record comes after those that it contains.
  for (const ir::Record& record : unit.records) {
    const auto [entry, isNew] = byIdentity_.try_emplace(record.identity, whole_.records.size());
    relocation.records.add(entry->second);
    if (isNew) {
      whole_.records[whole_.records.add(record)].fields = {whole_.fields.size(),
                                                           whole_.fields.size() + record.fields.size()};
      for (const ir::FieldId id : record.fields) {
        ir::Field& field = whole_.fields[whole_.fields.add(unit.fields[id])];
        field.parent = entry->second;
        if (field.record) field.record = relocation.records[field.record];
      }
    }
    for (const ir::FieldId id : record.fields)
      relocation.fields[id] = whole_.records[entry->second].fields[record.fields.positionOf(id)];
  }
  std::ranges::copy(unit.conversions, std::back_inserter(whole_.conversions));
  std::ranges::copy(unit.signatureConversions, std::back_inserter(whole_.signatureConversions));
  whole_.strictAliasing &= unit.strictAliasing;
  return relocation;
}

ir::Types TypeMerger::take() {
  sortUnique(whole_.conversions);
  sortUnique(whole_.signatureConversions);
  return std::move(whole_);
}

}  // namespace weft::frontend
