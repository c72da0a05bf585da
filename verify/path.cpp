#include "verify/path.h"

namespace weft::verify {

using ir::Op;

namespace {

/// For one query, in Z3's units. A judgement: about a second.
constexpr std::uint32_t kQueryLimit = 5'000'000;

ir::Type unsignedOf(unsigned bits) { return {ir::Type::Unsigned, static_cast<std::uint8_t>(bits)}; }

}  // namespace

Prover::Prover() : solver(terms, kQueryLimit) {}

TermId Path::number(unsigned bits, std::uint64_t value) const {
  return terms().constant(unsignedOf(bits), static_cast<std::int64_t>(value));
}

std::optional<std::uint64_t> Path::constantOf(TermId value) const {
  return terms()[value].op == Op::Constant ? std::optional<std::uint64_t>(terms()[value].number)
                                           : std::nullopt;
}

TermId Path::input(unsigned bits, ir::NodeId node) {
  return inputs_.emplace(terms().symbol(unsignedOf(bits)), node).first->first;
}
TermId Path::unknown(unsigned bits, ir::NodeId node) {
  return unknowns_.emplace(terms().symbol(unsignedOf(bits)), node).first->first;
}

std::vector<TermId> Path::symbolsOf(TermId term) const {
  std::vector<TermId> symbols = terms().partsOf(term);
  std::erase_if(symbols, [&](TermId id) { return terms()[id].op != Op::Unknown; });
  return symbols;
}

std::set<std::size_t> Path::relatedTo(TermId term) const {
  std::set<std::size_t> related;
  std::set<TermId> seen;
  for (std::vector<TermId> open = symbolsOf(term); !open.empty();) {
    const auto users = bySymbol_.find(pop(open));
    if (users == bySymbol_.end() || !seen.insert(users->first).second) continue;
    for (const std::size_t index : users->second) {
      if (related.insert(index).second)
        std::ranges::copy(conditions_[index].symbols, std::back_inserter(open));
    }
  }
  return related;
}

TermId Path::withRelated(TermId condition, TermId term) const {
  for (const std::size_t index : relatedTo(term))
    condition = terms().both(condition, conditions_[index].term);
  return condition;
}

bool Path::allows(TermId condition) const {
  if (constantOf(condition)) return terms().is(condition, true);
  // A judgement: a loop that tests one input so often is not followed further.
  constexpr std::size_t kMostRelated = 600;
  if (required_.contains(terms().negate(condition)) || relatedTo(condition).size() > kMostRelated)
    return false;
  const TermId all = withRelated(condition, condition);
  const auto [entry, isNew] = prover_->answers.try_emplace(terms().fingerprint(all));
  if (isNew) entry->second = prover_->solver.check(all);
  return entry->second == solver::Answer::Satisfiable;
}

void Path::dependOn(TermId value) {
  for (const TermId symbol : symbolsOf(value)) {
    if (!doubt_ && !inputs_.contains(symbol) && !terms().isUndefined(symbol)) doubt_ = unknowns_[symbol];
  }
}

bool Path::require(TermId condition, source::StatementId statement) {
  if (constantOf(condition)) return terms().is(condition, true);
  if (!required_.insert(condition).second) return true;
  hasFailed_ = !allows(condition);
  if (!hasFailed_) dependOn(condition);
  conditions_.push_back({condition, statement, symbolsOf(condition)});
  for (const TermId symbol : conditions_.back().symbols) bySymbol_[symbol].push_back(conditions_.size() - 1);
  return !hasFailed_;
}

std::uint64_t Path::valueIn(TermId value, std::map<TermId, std::int64_t>& values) const {
  for (const TermId id : terms().partsOf(value)) {
    const solver::Term& it = terms()[id];
    if (it.op == Op::Constant) values[id] = it.number;
    if (!it.operands[0]) continue;
    values[id] = solver::apply(it, terms()[it.operands[0]].type,
                               {values[it.operands[0]], values[it.operands[1]], values[it.operands[2]]})
                     .value_or(0);
  }
  return static_cast<std::uint64_t>(values[value]);
}

std::optional<std::uint64_t> Path::pick(TermId value, source::StatementId statement) {
  if (const auto known = constantOf(value)) return known;
  std::map<TermId, std::int64_t> values = prover_->solver.example(withRelated(terms().truth(true), value));
  const std::uint64_t picked = valueIn(value, values);
  const bool holds = require(
      terms().make(Op::Equal, solver::kBool, value, number(terms()[value].type.bits, picked)), statement);
  return holds ? std::optional(picked) : std::nullopt;
}

void Path::explain(std::set<source::StatementId>& statements, std::set<ir::NodeId>& inputs) const {
  // Finding a core takes a query for each condition.
  constexpr std::size_t kLargestCore = 100;
  if (!hasFailed_) return;
  const std::set<std::size_t> related = relatedTo(conditions_.back().term);
  std::vector<std::int64_t> core(related.begin(), related.end());
  TermId all = terms().truth(true);
  for (const std::size_t index : related)
    all = terms().both(all, terms().label(conditions_[index].term, static_cast<std::int64_t>(index)));
  if (core.size() <= kLargestCore) core = prover_->solver.core(all);
  for (const std::int64_t index : core) {
    const Condition& it = conditions_[static_cast<std::size_t>(index)];
    statements.insert(it.statement);
    for (const TermId symbol : it.symbols) {
      if (const auto found = inputs_.find(symbol); found != inputs_.end() && found->second)
        inputs.insert(found->second);
    }
  }
}

std::uint64_t Path::evaluate(TermId value) {
  if (const auto known = constantOf(value)) return *known;
  for (const TermId symbol : symbolsOf(value)) {
    if (!example_.contains(symbol) && bySymbol_.contains(symbol))
      example_.merge(prover_->solver.example(withRelated(terms().truth(true), symbol)));
  }
  return valueIn(value, example_);
}

}  // namespace weft::verify
