#include "verify/trace.h"

#include <fmt/format.h>

#include <bit>

namespace weft::verify {
namespace {

using Record = Interpreter::Record;

/// A line that runs many times in a row is one step, with at most this many of its last values.
constexpr std::size_t kMostChanges = 16;

class TraceWriter {
 public:
  explicit TraceWriter(const TraceRequest& request)
      : request_(&request), layout_(&request.layout), program_(&request.layout.program()) {}

  Verification run() {
    const std::vector<Record>& records = request_->machine.records();
    nameThreads(records);
    std::optional<std::size_t> firstAccess;
    for (std::size_t index = 0; index < records.size(); ++index) {
      if (request_->cycle == index) made_.cycle = made_.trace.size();
      add(records[index], request_->cycle == index);
      if (index + 1 == request_->firstAccess) firstAccess = made_.trace.size() - 1;
    }
    if (request_->cycle == records.size()) made_.cycle = made_.trace.size();
    // What the second thread does before its access does not conflict with the first, which may as well wait.
    if (firstAccess && *firstAccess + 2 < made_.trace.size()) {
      const auto first = made_.trace.begin() + static_cast<std::ptrdiff_t>(*firstAccess);
      std::rotate(first, first + 1, made_.trace.end() - 1);
    }
    for (const std::size_t thread : request_->blocked) addBlocked(thread);
    return std::move(made_);
  }

 private:
  const std::string& functionOf(ir::NodeId node) const {
    return program_->functions[program_->nodes[node].function].name;
  }

  /// By their first functions, and with a number where that is not enough.
  void nameThreads(const std::vector<Record>& records) {
    for (const Record& it : records)
      names_.try_emplace(it.thread, it.thread == 0 ? "main" : functionOf(it.node));
    std::map<std::string, std::size_t> total;
    std::map<std::string, std::size_t> seen;
    for (const auto& [number, name] : names_) ++total[name];
    for (auto& [number, name] : names_) {
      if (total[name] > 1) name += fmt::format("#{}", ++seen[name]);
    }
  }

  /// Such as `queue.size`; empty if it is no static object or member of one.
  std::string nameAt(std::uint64_t address) const {
    const ir::VariableId id = layout_->objectAt(address);
    if (!id) return "";
    const ir::Variable& it = program_->variables[id];
    const auto offset = static_cast<std::int64_t>(address - layout_->addressOf(id));
    const auto member = std::ranges::find(it.members, offset, &ir::Member::offset);
    return member != it.members.end() ? it.name + member->path : (offset == 0 ? it.name : "");
  }

  std::string textOf(TermId term, ir::Type type) const {
    const std::uint64_t bits = request_->path.evaluate(term);
    if (type.kind == ir::Type::Float)
      return type.bits == 32 ? fmt::format("{}", std::bit_cast<float>(static_cast<std::uint32_t>(bits)))
                             : fmt::format("{}", std::bit_cast<double>(bits));
    if (type.kind == ir::Type::Signed) return std::to_string(ir::wrap(static_cast<std::int64_t>(bits), type));
    if (type.kind != ir::Type::Pointer || bits < VM_FIRST_FUNCTION) return std::to_string(bits);
    const ir::VariableId object = layout_->objectAt(bits);
    const std::string name =
        object && layout_->addressOf(object) == bits ? program_->variables[object].name : nameAt(bits);
    return name.empty() || name[0] == '"' ? fmt::format("{:#x}", bits) : "&" + name;
  }

  void addValue(const Record& it, TraceStep& step) const {
    const ir::Node& node = program_->nodes[it.node];
    if (it.kind == Record::Reads) {
      const ir::Type type{it.detail != 0 ? ir::Type::Signed : ir::Type::Unsigned,
                          request_->path.terms()[it.value].type.bits};
      const std::string name = node.call ? program_->calls[node.call].name + "()"
                                         : program_->source.spell(node.statement, node.spelling);
      step.inputs.push_back({node.statement ? name : "an argument", textOf(it.value, type)});
      return;
    }
    const ir::Type type = it.kind == Record::Assigns ? program_->variables[node.result].type
                                                     : program_->expressions[node.value].type;
    std::string name = it.kind == Record::Assigns ? program_->variables[node.result].name
                                                  : program_->source.spell(node.statement, node.spelling);
    if (name.empty() && it.kind == Record::Stores) name = nameAt(it.detail);
    if (name.empty() || type == ir::kOpaque || node.partial || node.call) return;
    if (step.changes.size() == kMostChanges) step.changes.erase(step.changes.begin());
    step.changes.push_back({name, textOf(it.value, type)});
  }

  void add(const Record& it, bool startsStep) {
    const source::StatementId statement = program_->nodes[it.node].statement;
    if (!statement) {
      addValue(it, pending_);
      return;
    }
    const Location location = locationOf(program_->source, statement);
    if (startsStep || made_.trace.empty() || made_.trace.back().threadNumber != it.thread ||
        made_.trace.back().location != location)
      made_.trace.push_back({location,
                             names_[it.thread],
                             it.thread,
                             functionOf(it.node),
                             {},
                             std::exchange(pending_.inputs, {})});
    if (it.kind == Record::Creates) {
      made_.trace.back().created.push_back(it.detail);
    } else if (it.kind != Record::Passes) {
      addValue(it, made_.trace.back());
    }
  }

  void addBlocked(std::size_t thread) {
    const std::vector<Interpreter::Thread>& threads = request_->machine.threads();
    const std::vector<const vm_instruction*> stack = request_->machine.stackOf(thread);
    if (stack.empty()) return;
    const ir::Node& node = program_->nodes[ir::NodeId(stack[0]->node)];
    const std::uint64_t holder = threads[thread].holder - 1;
    made_.blocked.push_back({names_[threads[thread].number], locationOf(program_->source, node.statement),
                             node.call ? program_->calls[node.call].name : "",
                             holder < threads.size() && (holder == 0 || threads[holder].number != 0)
                                 ? names_[threads[holder].number]
                                 : ""});
  }

  const TraceRequest* request_;
  const machine::Layout* layout_;
  const ir::Program* program_;
  std::map<std::size_t, std::string> names_;
  /// Has the arguments of the entry, until there is a step.
  TraceStep pending_;
  Verification made_;
};

}  // namespace

Location locationOf(const source::Source& source, source::StatementId statement) {
  return statement ? Location{source.files[source.fileOf(statement)].path, source.lineOf(statement)}
                   : Location();
}

Verification traceOf(const TraceRequest& request) { return TraceWriter(request).run(); }

}  // namespace weft::verify
