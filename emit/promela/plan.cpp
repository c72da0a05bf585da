#include "emit/promela/plan.h"

#include <fmt/format.h>

namespace weft::emit::promela {

using ir::ExprId;
using ir::NodeId;
using ir::NodeKind;
using ir::Op;

namespace {

/// A program that needs more processes is refused. A condition variable is a Promela `int` with one bit for
/// each waiting process, and 30 bits stay clear of its sign.
constexpr std::uint32_t kMostProcesses = 30;

Role roleByName(std::string_view name) {
  constexpr std::array kInitialisers{"pthread_mutex_init",
                                     "pthread_rwlock_init",
                                     "pthread_cond_init",
                                     "pthread_spin_init",
                                     "pthread_barrier_init",
                                     "sem_init",
                                     "mtx_init",
                                     "cnd_init",
                                     "omp_init_lock"};
  constexpr std::array kSucceeding{"pthread_detach",
                                   "pthread_attr_init",
                                   "pthread_attr_setdetachstate",
                                   "pthread_mutex_destroy",
                                   "pthread_cond_destroy",
                                   "sem_destroy",
                                   "sleep",
                                   "usleep",
                                   "sched_yield",
                                   "weft_threads"};
  if (name.starts_with("__builtin_")) name.remove_prefix(std::string_view("__builtin_").size());
  if (name.starts_with("__VERIFIER_nondet_")) return Role::Input;
  if (name == "pipe" || name == "socketpair") return Role::Pipe;
  if (name == "memcpy" || name == "memmove" || name == "memset" || name == "bzero") return Role::Copy;
  if (contains(kInitialisers, name)) return Role::Initialiser;
  return contains(kSucceeding, name) ? Role::Concurrent : Role::Foreign;
}

/// Whether a call may ask for a recursive lock, or for a channel that does not block. The numbers are
/// Linux's.
bool hasSpecialFlags(const ir::Program& program, const ir::Call& call) {
  struct Flags {
    std::string_view function;
    std::size_t position;
    std::int64_t special;
  };
  constexpr std::int64_t kRecursive = 1;
  constexpr std::int64_t kSetFlags = 4;
  constexpr std::int64_t kNonBlocking = 04000;
  constexpr std::int64_t kNoSignal = 0x4000;
  constexpr std::array<Flags, 6> kFlags{{{"mtx_init", 1, kRecursive},
                                         {"fcntl", 1, kSetFlags},
                                         {"socketpair", 1, kNonBlocking},
                                         {"mq_open", 1, kNonBlocking},
                                         {"send", 3, ~kNoSignal},
                                         {"recv", 3, ~kNoSignal}}};
  return call.name == "ioctl" || call.name == "mq_setattr" ||
         std::ranges::any_of(kFlags, [&](const Flags& it) {
           return it.function == call.name && it.position < call.arguments.size() &&
                  (program.constantOf(call.arguments[it.position].value).value_or(-1) & it.special) != 0;
         });
}

}  // namespace

Plan::Plan(const tpdg::Graph& graph, const Bounds& options)
    : cfg_(&graph.cfg()),
      options_(options),
      roles_(program().calls.size()),
      needed_(program().variables.size()) {
  for (const tcfg::ThreadId thread : cfg_->threads.ids()) {
    firstProcess_.add(processCount_);
    processCount_ += processesOf(thread);
    if (processCount_ > kMostProcesses) refuse(cfg_->threads[thread].spawn, "more than 30 threads in all");
  }
  findRoles();
  for (const ir::FunctionId function : cfg_->functions) {
    for (const NodeId node : cfg_->flows[function].nodes) check(node);
  }
  findNeeded();
}

std::uint32_t Plan::processesOf(tcfg::ThreadId thread) const {
  return cfg_->threads[thread].overlaps ? options_.mostThreads : 1;
}

void Plan::refuse(NodeId node, const std::string& what) const {
  source::StatementId statement = program().nodes[node].statement;
  if (!statement) statement = program().functions[program().nodes[node].function].statement;
  throw Error(fmt::format(
      "{}: the model cannot express {}",
      statement ? program().source.placeOf(statement) : program().source.files[source::FileId(0)].path + ":1",
      what));
}

void Plan::findRoles() {
  for (const NodeId id : program().nodes.ids()) {
    const ir::Node& node = program().nodes[id];
    const ir::CallId call = program().libraryCallOf(node);
    if (!call || !cfg_->canRun(id)) continue;
    if (node.kind == NodeKind::Library)
      roles_[call] = node.violation ? Role::Violation : roleByName(program().calls[call].name);
    if (cfg_->synchronisation.objectOf(id) || node.kind == NodeKind::Spawn || node.kind == NodeKind::Join)
      roles_[call] = Role::Concurrent;
    if (node.reports) reporting_.push_back(call);
  }
}

Role Plan::roleOf(const ir::Node& node) const {
  const ir::CallId call = program().libraryCallOf(node);
  return call ? roles_[call] : Role::Foreign;
}

void Plan::check(NodeId id) const {
  const ir::Node& node = program().nodes[id];
  const ir::CallId library = program().libraryCallOf(node);
  const std::string name = library ? program().calls[library].name : "";
  const auto callees = cfg_->calls.calleesOf(node);
  if (std::ranges::any_of(callees,
                          [&](ir::FunctionId callee) { return cfg_->calls.recursive.contains(callee); }))
    refuse(id, "recursion");
  if (node.kind == NodeKind::Spawn && node.many && !callees.empty()) {
    refuse(id, library ? "a function that " + name + "() has run in parallel"
                       : "an interrupt handler, or an OpenMP region other than parallel sections");
  }
  if (node.kind == NodeKind::Call && library && !callees.empty() && roleOf(node) != Role::Concurrent)
    refuse(id, "a function that " + name + "() calls back");
  if (name == "pthread_mutexattr_settype" || name == "pthread_cancel" || name == "fork" || name == "asm")
    refuse(id, name + "()");
  const bool onChannel =
      cfg_->memory.ofNode[id] && cfg_->memory.accesses[cfg_->memory.ofNode[id]].touchesChannel;
  if (name == "close" && onChannel) refuse(id, "the closing of a channel");
  const bool creates = name == "mtx_init" || name == "socketpair" || name == "mq_open";
  if (library && (onChannel || creates) && hasSpecialFlags(program(), program().calls[library]))
    refuse(id, name + "() with these flags");
  if (node.primitive == ir::Primitive::Stream && node.kind == NodeKind::Wait &&
      cfg_->synchronisation.objectOf(id))
    refuse(id, name + "() on a channel");
  if (node.primitive == ir::Primitive::Opaque) refuse(id, "how " + name + "() waits");
  if (node.kind == NodeKind::Join && (node.tentative || node.ofUnknownCode)) refuse(id, name + "()");
}

bool Plan::movesMessage(NodeId id) const {
  const ir::Node& node = program().nodes[id];
  if (roleOf(node) != Role::Concurrent || (node.kind != NodeKind::Load && node.kind != NodeKind::Store))
    return false;
  const NodeKind neighbour =
      program().nodes[node.kind == NodeKind::Store ? node.skip : NodeId(id.index() - 1)].kind;
  return neighbour == (node.kind == NodeKind::Store ? NodeKind::Send : NodeKind::Receive);
}

bool Plan::usesCells(NodeId id) const {
  const ir::Node& node = program().nodes[id];
  if (!node.address || node.initialises || node.kind == NodeKind::Send || node.kind == NodeKind::Receive ||
      node.kind == NodeKind::Claim || movesMessage(id))
    return false;
  if (node.isSynchronisation())
    return node.primitive != ir::Primitive::Atomic && node.primitive != ir::Primitive::Stream;
  const ir::Expr& address = program().expressions[node.address];
  if (program().isLibraryState(node.address))
    return address.op == Op::Address && program().variables[address.variable()].name == "$$unwinding";
  if (node.kind == NodeKind::Load) return needed_.contains(node.result);
  return !node.call ||
         (roleOf(node) != Role::Foreign && program().calls[node.call].name.find("attr") == std::string::npos);
}

ExprId Plan::valueOf(NodeId id) const {
  const ir::Node& node = program().nodes[id];
  const bool computes = node.kind == NodeKind::Assign || node.kind == NodeKind::Join ||
                        (node.isTest() && !fixedSuccessor(id) && !node.ordering) ||
                        node.kind == NodeKind::Case ||
                        (node.kind == NodeKind::Store && (usesCells(id) || movesMessage(id)));
  if (!computes || !node.value) return {};
  if (!node.call) return node.value;
  if (node.kind == NodeKind::Assign && contains(reporting_, node.call)) return {};
  // A library model wraps what a call stores or returns as `either(value, unknown)`. For these roles the
  // first operand is the exact value.
  const Role role = roleOf(node);
  const bool known =
      role == Role::Concurrent || role == Role::Pipe || (role == Role::Copy && node.kind == NodeKind::Assign);
  ExprId value = node.value;
  while (known && (program().expressions[value].op == Op::Either ||
                   (program().expressions[value].op == Op::Cast &&
                    program().expressions[program().expressions[value].operands[0]].op == Op::Either))) {
    value = program().expressions[value].operands[0];
  }
  const ir::Expr& it = program().expressions[value];
  const bool isFlag = node.kind == NodeKind::Store && program().isLibraryState(node.address);
  return it.op == Op::Unknown && (role != Role::Foreign || isFlag) && role != Role::Copy ? ExprId() : value;
}

NodeId Plan::fixedSuccessor(NodeId id) const {
  const ir::Node& node = program().nodes[id];
  if (node.kind != NodeKind::Branch) return {};
  if (node.bounded && node.call) return node.successors[1];
  return roleOf(node) == Role::Violation ? node.successors[0] : NodeId();
}

void Plan::findNeeded() {
  const auto need = [&](ExprId expression) {
    bool grew = false;
    program().forEachRegister(expression, [&](ir::VariableId used) { grew |= needed_.insert(used); });
    return grew;
  };
  const auto visit = [&](NodeId id) {
    const ir::Node& node = program().nodes[id];
    bool grew = false;
    if (node.kind != NodeKind::Assign || needed_.contains(node.result)) grew |= need(valueOf(id));
    // A read of shared memory is a step even if nothing that the model has depends on it.
    if (node.kind == NodeKind::Load && !node.call && cfg_->touchesShared(id))
      grew |= needed_.insert(node.result);
    if (usesCells(id) || cfg_->synchronisation.objectOf(id)) grew |= need(node.address);
    for (const ir::FunctionId callee : cfg_->calls.calleesOf(node)) {
      const ir::Call& call = program().calls[node.call];
      const ir::Function& function = program().functions[callee];
      grew |= need(call.callee);
      for (std::size_t index = 0; index < std::min(call.arguments.size(), function.parameters.size());
           ++index) {
        grew |= needed_.contains(function.parameters[index]) && need(call.arguments[index].value);
      }
      for (std::size_t index = 0; index < function.results.size(); ++index) {
        const bool used = node.kind == NodeKind::Spawn ||
                          (index < call.results.size() && needed_.contains(call.results[index]));
        grew |= used && needed_.insert(function.results[index]);
      }
    }
    return grew;
  };
  for (bool grew = true; std::exchange(grew, false);) {
    for (const ir::FunctionId function : cfg_->functions) {
      const IdRange<NodeId>& nodes = cfg_->flows[function].nodes;
      for (std::size_t index = nodes.size(); index-- > 0;) grew |= visit(nodes[index]);
    }
  }
}

}  // namespace weft::emit::promela
