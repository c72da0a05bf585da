// Control flow, calls and memory accesses in Promela.
#include "emit/promela/process.h"

#include <fmt/format.h>

#include "emit/promela/arithmetic.h"
#include "source/lexer.h"

namespace weft::emit::promela {

using ir::NodeId;
using ir::NodeKind;

namespace {

/// A thread with more IR nodes than this, once its calls are inlined, is refused: inlining can grow
/// exponentially with the depth of calls. The value is a judgement. It trades the largest exportable program
/// for a prompt error in place of a model that is too large to compile and search.
constexpr std::size_t kMostNodes = 50000;

std::string asComment(std::string text) {
  std::ranges::replace_if(text, [](char letter) { return letter < ' ' || letter == '\\'; }, ' ');
  for (const char* mark : {"*/", "/*", "??"}) {
    for (std::size_t at = 0; (at = text.find(mark, at)) != std::string::npos;) text.insert(at + 1, " ");
  }
  return "/* " + text + " */";
}

}  // namespace

void ProcessWriter::line(const std::string& text) {
  const source::StatementId statement =
      at_ ? program_->source.whole(program_->nodes[at_].statement) : source::StatementId();
  std::string comment;
  if (statement) {
    const std::string place = program_->source.placeOf(statement);
    const std::string_view source = program_->source.files[program_->source.statements[statement].file].line(
        program_->source.lineOf(statement));
    if (std::exchange(lastPlace_, place) != place)
      body_ += "  " + asComment(fmt::format("{}: {}", place, source::trim(source))) + "\n";
    comment = "  " + asComment(place);
  }
  body_ += "  " + text + ";" + comment + "\n";
}

std::string ProcessWriter::newLabel() { return fmt::format("l{}", ++labels_); }

/// The label for a statement that may block. SPIN accepts a process that stays for ever at an `end` label, so
/// there is one unless deadlock is the property.
std::string ProcessWriter::blocking() {
  return model_->property == Property::Deadlock ? "" : "end_" + newLabel() + ": ";
}

/// The register for this thread's result, if some join may use it.
ir::VariableId ProcessWriter::awaitedResult() const {
  const ir::Function& entry = program_->functions[plan_->cfg().threads[thread_].entries[0]];
  const bool wanted = std::ranges::any_of(plan_->cfg().threads.joins(), [&](const auto& join) {
    return program_->nodes[join.first].result && plan_->isNeeded(program_->nodes[join.first].result);
  });
  return wanted && !entry.results.empty() ? entry.results[0] : ir::VariableId();
}

std::string ProcessWriter::write() {
  const tcfg::Thread& thread = plan_->cfg().threads[thread_];
  if (thread.spawn) line("end_idle: weft_running[_pid]");
  if (thread.entries.size() > 1) plan_->refuse(thread.spawn, "a thread whose function is not known");
  const ir::Function& entry = program_->functions[thread.entries[0]];
  if (!entry.parameters.empty() && plan_->isNeeded(entry.parameters[0])) {
    model_->globals.insert(fmt::format("int weft_argument[{}]", plan_->processCount()));
    line(nameOf(entry.parameters[0]) + " = weft_argument[_pid]");
  }
  inlineFunction(thread.entries[0]);
  at_ = {};
  if (thread.spawn) {
    if (const ir::VariableId result = awaitedResult()) line("weft_result[_pid] = " + nameOf(result));
    for (const std::string& step :
         thread.single ? std::vector<std::string>()
                       : model_->storage.resetThreadLocals([&](ir::ExprId value) { return constant(value); }))
      line(step);
    line("weft_running[_pid] = 0");
    if (!thread.single) line("goto end_idle");
  } else if (model_->property == Property::Temporal) {
    line("weft_main_left = 1");
  }
  std::vector<std::string> conditions;
  if (model_->property == Property::Temporal) conditions.emplace_back("!weft_ended");
  if (model_->hasAtomicSections) conditions.emplace_back("(weft_atomic == 0 || weft_atomic == _pid + 1)");
  std::string text =
      fmt::format("active [{}] proctype t{}_{}(){} {{\n", plan_->processesOf(thread_), thread_.index(),
                  thread.spawn ? identifier(entry.name) : "main",
                  conditions.empty() ? "" : fmt::format(" provided ({})", fmt::join(conditions, " && ")));
  text += model_->storage.declare(thread_, [&](ir::ExprId value) { return constant(value); });
  for (const std::string& local : locals_) text += "  int " + local + ";\n";
  model_->localCount += locals_.size() * plan_->processesOf(thread_);
  return text + body_ + "  skip\n}\n";
}

// The recursion below is bounded: the call graph has no cycle.
void ProcessWriter::inlineFunction(ir::FunctionId function) {
  const tcfg::Flow& flow = plan_->cfg().flows[function];
  if ((nodes_ += flow.nodes.size()) > kMostNodes)
    plan_->refuse(flow.nodes[0], "a thread this large once its calls are inlined");
  nameTemporaries(function);
  const std::string prefix = newLabel() + "_";
  bool fused = false;
  for (const NodeId id : flow.nodes) {
    const ir::Node& node = program_->nodes[id];
    at_ = id;
    if (fused && !node.fused) body_ += "  };\n";
    const auto predecessors = flow.predecessors[flow.at(id)];
    const bool isTarget = std::ranges::any_of(predecessors, [&](std::uint32_t from) {
      return from + 1 != flow.at(id) || flow.successors[from].size() > 1;
    });
    if (isTarget) body_ += fmt::format("{}{}:\n", prefix, flow.at(id));
    // SPIN refuses a loop that does nothing at all, and a label before a closing brace.
    if (flow.forest.isHeader(flow.at(id))) line(helper("idle") + " = 0");
    if (isTarget && node.fused && node.kind == NodeKind::Nop) line("skip");
    if (!fused && node.fused) body_ += "  atomic {\n";
    fused = node.fused;
    writeNode(id);
    at_ = id;
    writeFlow(id, prefix);
  }
  body_ += prefix + "return:\n";
}

void ProcessWriter::writeCall(NodeId id) {
  const ir::Call& call = program_->calls[program_->nodes[id].call];
  const auto callees = plan_->cfg().calls.calleesOf(program_->nodes[id]);
  const std::string prefix = newLabel() + "_";
  const bool direct = static_cast<bool>(program_->functionAt(call.callee));
  if (!direct && !callees.empty()) {
    std::string choice = "if";
    const std::string pointer = valueAt(id, call.callee);
    for (const ir::FunctionId callee : callees)
      choice += fmt::format(" :: {} == {} -> goto {}{}", pointer, addressOf(program_->functions[callee].code),
                            prefix, callee.index());
    line(choice + " :: else -> assert(weft_valid_pointer) fi");
  }
  for (const ir::FunctionId callee : callees) {
    const ir::Function& function = program_->functions[callee];
    if (!direct) body_ += fmt::format("{}{}:\n", prefix, callee.index());
    if (function.variadic && plan_->isNeeded(function.parameters.back()))
      plan_->refuse(id, "a call of a variadic function");
    for (std::size_t index = 0; index < std::min(call.arguments.size(), function.parameters.size());
         ++index) {
      if (plan_->isNeeded(function.parameters[index]))
        line(nameOf(function.parameters[index]) + " = " + valueAt(id, call.arguments[index].value));
    }
    if (contains(model_->violations, function.name)) line("assert(false)");
    inlineFunction(callee);
    at_ = id;
    for (std::size_t index = 0; index < std::min(call.results.size(), function.results.size()); ++index) {
      if (plan_->isNeeded(call.results[index]))
        line(nameOf(call.results[index]) + " = " + nameOf(function.results[index]));
    }
    if (!direct) line("goto " + prefix + "done");
  }
  if (!direct && !callees.empty()) body_ += prefix + "done:\n";
}

void ProcessWriter::writeNode(NodeId id) {
  const ir::Node& node = program_->nodes[id];
  switch (node.kind) {
    case NodeKind::Assign: writeAssignment(id); break;
    case NodeKind::Load:
    case NodeKind::Store: writeAccess(id); break;
    case NodeKind::Call: writeCall(id); break;
    case NodeKind::Spawn: writeSpawn(id); break;
    case NodeKind::Join: writeJoin(id); break;
    case NodeKind::Halt: writeHalt(); break;
    case NodeKind::Library:
      if ((node.violation && model_->checksAssertions) ||
          contains(model_->violations, program_->calls[node.call].name))
        line("assert(false)");
      std::erase_if(allocations_, [&](const auto& entry) { return entry.first.first == node.call; });
      break;
    default:
      if (plan_->cfg().synchronisation.objectOf(id)) writeSynchronisation(id);
  }
}

void ProcessWriter::writeFlow(NodeId id, const std::string& prefix) {
  const ir::Node& node = program_->nodes[id];
  const tcfg::Flow& flow = plan_->cfg().flowOf(id);
  const auto jump = [&](NodeId target) { return fmt::format("goto {}{}", prefix, flow.at(target)); };
  if (node.kind == NodeKind::Exit) {
    if (flow.at(id) + 1 != flow.nodes.size()) line("goto " + prefix + "return");
  } else if (node.successors.empty()) {
    if (node.kind != NodeKind::Halt) line("end_" + newLabel() + ": false");
  } else if (!node.isTest()) {
    if (node.successors[0].index() != id.index() + 1) line(jump(node.successors[0]));
  } else if (const NodeId fixed = plan_->fixedSuccessor(id)) {
    line(jump(fixed));
  } else if (node.kind == NodeKind::Branch) {
    const std::string test = node.ordering ? "true" : valueAt(id, node.value);
    line(fmt::format("if :: {} -> {} :: {} -> {} fi", test, jump(node.successors[0]),
                     node.ordering ? "true" : "else", jump(node.successors[1])));
  } else {
    std::string choice = "if";
    for (const NodeId arm : node.successors) {
      if (program_->nodes[arm].kind != NodeKind::Case) plan_->refuse(id, "a computed goto");
      choice += fmt::format(" :: {} -> {}",
                            program_->nodes[arm].value ? valueAt(id, program_->nodes[arm].value) : "else",
                            jump(arm));
    }
    line(choice + " fi");
  }
}

void ProcessWriter::writeHalt() {
  if (model_->property == Property::Temporal) line("weft_ended = 1");
  // For assertions, the program's exit is the same as this thread stopping for ever just before it; for a
  // formula, `weft_ended` stops the others too. A program that has exited is not deadlocked, so for that
  // property this process keeps moving.
  line(model_->property == Property::Deadlock ? fmt::format("do :: {} = 0 od", helper("idle"))
                                              : "end_" + newLabel() + ": false");
}

void ProcessWriter::writeAssignment(NodeId id) {
  const ir::Node& node = program_->nodes[id];
  if (!plan_->isNeeded(node.result)) return;
  const std::string target = nameOf(node.result);
  const ir::Type type = program_->variables[node.result].type;
  if (const ir::ExprId value = plan_->valueOf(id)) {
    line(target + " = " + converted(valueAt(id, value), program_->expressions[value].type, type, checks_));
    return;
  }
  const ir::Call& call = program_->calls[node.call];
  if (plan_->roleOf(node) == Role::Input) {
    if (!type.isInteger()) plan_->refuse(id, "an input that is not an integer");
    const bool isBool = call.name.ends_with("bool");
    std::string choice = "if";
    for (std::int64_t value = isBool ? 0 : plan_->options().lowestInput;
         value <= (isBool ? 1 : plan_->options().highestInput); ++value) {
      choice += fmt::format(" :: {} = {}", target, literal(ir::wrap(value, type)));
    }
    line(choice + " fi");
    return;
  }
  // The call returns the outcome of its synchronisation if that has one, as a trylock does, and otherwise 0
  // for success.
  bool tells = false;
  for (NodeId before = id; program_->nodes[before].kind != NodeKind::Library;
       before = NodeId(before.index() - 1)) {
    const ir::Node& other = program_->nodes[before];
    tells |= other.isSynchronisation() &&
             (other.tentative || other.kind == NodeKind::Receive ||
              other.primitive == ir::Primitive::Stream || other.primitive == ir::Primitive::Barrier);
  }
  line(target + " = " + (tells ? helper("outcome") : "0"));
}

void ProcessWriter::access(const std::vector<Alternative>& alternatives, const Action& enabled,
                           const Action& action) {
  std::vector<std::string> guards;
  std::vector<std::string> arms;
  for (const Alternative& alternative : alternatives) {
    std::vector<std::string> conditions;
    if (!alternative.guard.empty()) conditions.push_back(guards.emplace_back("(" + alternative.guard + ")"));
    if (enabled) conditions.push_back(enabled(alternative.cells.front()));
    std::vector<std::string> steps;
    std::ranges::transform(alternative.cells, std::back_inserter(steps), action);
    const std::string effect = steps.empty() ? "skip" : fmt::format("{}", fmt::join(steps, "; "));
    arms.push_back(conditions.empty() ? effect
                                      : fmt::format("{} -> {}", fmt::join(conditions, " && "), effect));
  }
  if (arms.size() == guards.size())
    line(fmt::format("assert(weft_valid_pointer{}{})", guards.empty() ? "" : " || ",
                     fmt::join(guards, " || ")));
  if (arms.empty()) return;
  const std::string step = arms.size() == 1 ? arms[0] : fmt::format("if :: {} fi", fmt::join(arms, " :: "));
  const bool simple = step.find(';') == std::string::npos && step.find("->") == std::string::npos;
  line((enabled ? blocking() : "") + (simple ? step : "atomic { " + step + " }"));
}

void ProcessWriter::writeAccess(NodeId id) {
  const ir::Node& node = program_->nodes[id];
  if (plan_->movesMessage(id)) {
    if (node.kind == NodeKind::Store)
      line(helper("message") + " = " + valueAt(id, plan_->valueOf(id) ? plan_->valueOf(id) : node.value));
    if (node.kind == NodeKind::Load && plan_->isNeeded(node.result))
      line(nameOf(node.result) + " = " + helper("message"));
    return;
  }
  if (!plan_->usesCells(id)) {
    if (node.kind == NodeKind::Load && plan_->isNeeded(node.result))
      plan_->refuse(id, "the state of a library");
    if (node.kind == NodeKind::Store && node.call && program_->calls[node.call].name.ends_with("_exit")) {
      const auto number = program_->constantOf(node.value);
      if (number && awaitedResult()) line(nameOf(awaitedResult()) + " = " + valueAt(id, node.value));
      if (!number && program_->expressions[node.value].op != ir::Op::Unknown)
        plan_->refuse(id, "a result passed to " + program_->calls[node.call].name + "()");
    }
    return;
  }
  const std::vector<Alternative> alternatives = model_->storage.alternatives(id, valueAt(id, node.address));
  if (node.kind == NodeKind::Load) {
    const ir::Type type = program_->variables[node.result].type;
    if (type.kind == ir::Type::Float) plan_->refuse(id, "floating-point numbers");
    access(alternatives, nullptr, [&](const std::string& cell) {
      return nameOf(node.result) + " = " + converted(cell, ir::kOpaque, type, checks_);
    });
    return;
  }
  const ir::ExprId given = plan_->valueOf(id);
  const std::string value = given ? valueAt(id, given) : (program_->isLibraryState(node.address) ? "1" : "0");
  access(alternatives, nullptr, [&](const std::string& cell) { return cell + " = " + value; });
}

}  // namespace weft::emit::promela
