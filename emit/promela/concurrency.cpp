// Threads, locks, conditions, semaphores, barriers and channels in Promela.
#include <fmt/format.h>

#include "emit/promela/process.h"

namespace weft::emit::promela {

using ir::NodeId;
using ir::NodeKind;
using ir::Primitive;

namespace {

// EBUSY and ETIMEDOUT on Linux.
constexpr int kBusy = 16;
constexpr int kTimedOut = 110;

}  // namespace

/// Every process exists from the start, and a spawn releases one by setting its `weft_running` flag. The
/// thread's handle is that process's id.
void ProcessWriter::writeSpawn(NodeId id) {
  const tcfg::ThreadId thread = plan_->cfg().threads.startedBy(id);
  if (!thread) return;
  const ir::Call& call = program_->calls[program_->nodes[id].call];
  const ir::Function& entry = program_->functions[plan_->cfg().threads[thread].entries[0]];
  const std::string handle = translate(call.handle);
  std::string steps = fmt::format("{} = {}", handle, plan_->firstProcess(thread));
  if (plan_->processesOf(thread) > 1) {
    const std::string count = fmt::format("weft_started{}", thread.index());
    model_->globals.insert("byte " + count);
    steps = fmt::format("assert(weft_within_max_threads || {0} < {1}); {2} + {0}; {0}++", count,
                        plan_->processesOf(thread), steps);
  }
  if (!call.arguments.empty() && !entry.parameters.empty() && plan_->isNeeded(entry.parameters[0])) {
    steps += fmt::format("; weft_argument[{}] = {}", handle, valueAt(id, call.arguments[0].value));
  }
  line(fmt::format("atomic {{ {}; weft_running[{}] = 1 }}", steps, handle));
}

void ProcessWriter::writeJoin(NodeId id) {
  const ir::Node& node = program_->nodes[id];
  const std::string handle = valueAt(id, node.value);
  line(fmt::format("{}!weft_running[{}]", blocking(), handle));
  if (!node.result || !plan_->isNeeded(node.result)) return;
  model_->globals.insert(fmt::format("int weft_result[{}]", plan_->processCount()));
  line(fmt::format("{} = weft_result[{}]", nameOf(node.result), handle));
}

/// Writes an operation that blocks until `enabled`. A try or timed variant does not block, but sets
/// `weft_outcome` to 0 or to its error code.
void ProcessWriter::attempt(NodeId id, const std::vector<Alternative>& cells, const Action& enabled,
                            const Action& action) {
  const ir::Node& node = program_->nodes[id];
  if (!node.tentative) {
    access(cells, enabled, action);
    return;
  }
  const std::string& name = program_->calls[node.call].name;
  const int failure =
      !name.starts_with("pthread_") ? -1 : (name.find("try") != std::string::npos ? kBusy : kTimedOut);
  if (name.starts_with("mtx_") || name.starts_with("cnd_") || name.starts_with("omp_"))
    plan_->refuse(id, name + "()");
  access(cells, nullptr, [&](const std::string& cell) {
    return fmt::format("if :: {0} -> {1}; {2} = 0 :: else -> {2} = {3} fi", enabled(cell), action(cell),
                       helper("outcome"), failure);
  });
}

/// The cell of a condition variable has a bit for each process that waits.
void ProcessWriter::writeCondition(NodeId id, const std::vector<Alternative>& cells) {
  const ir::Node& node = program_->nodes[id];
  if (node.kind == NodeKind::Wait) {
    attempt(
        id, cells, [](const std::string& cell) { return fmt::format("({} & (1 << _pid)) == 0", cell); },
        [](const std::string& /*cell*/) { return "skip"; });
    if (node.tentative)
      access(cells, nullptr,
             [](const std::string& cell) { return fmt::format("{0} = {0} & ~(1 << _pid)", cell); });
    return;
  }
  access(cells, nullptr, [&](const std::string& cell) {
    if (node.many) return cell + " = 0";
    std::string choice = "if :: " + cell + " == 0";
    for (std::uint32_t process = 0; process < plan_->processCount(); ++process)
      choice += fmt::format(" :: {0} & {1} -> {0} = {0} - {1}", cell, 1U << process);
    return choice + " fi";
  });
}

void ProcessWriter::writeTransfer(NodeId id) {
  const ir::Node& node = program_->nodes[id];
  const ir::Call& call = program_->calls[node.call];
  constexpr std::array kKnown{"read",    "write",      "recv",      "send",
                              "mq_send", "mq_receive", "weft_send", "weft_receive"};
  if (!contains(kKnown, call.name)) plan_->refuse(id, call.name + "() on a channel");
  const bool ofWeft = call.name.starts_with("weft_");
  if (!ofWeft) {
    const auto lengthOf = [&](NodeId at) {
      const ir::Call& other = program_->calls[program_->nodes[at].call];
      return other.arguments.size() > 2 ? program_->constantOf(other.arguments[2].value) : std::nullopt;
    };
    const auto differs = [&](NodeId other) { return !lengthOf(other) || lengthOf(other) != lengthOf(id); };
    if (std::ranges::any_of(
            plan_->cfg().synchronisation[plan_->cfg().synchronisation.objectOf(id)].operations, differs)) {
      plan_->refuse(id, "a channel whose messages are not all of one constant size");
    }
    line(fmt::format("{} = {}", helper("outcome"), call.name == "mq_send" ? 0 : lengthOf(id).value_or(0)));
  }
  const std::vector<Alternative> channels = model_->storage.channels(id, valueAt(id, node.address));
  const std::string message = helper("message");
  if (node.kind == NodeKind::Receive) {
    access(
        channels, [](const std::string& name) { return "len(" + name + ") > 0"; },
        [&](const std::string& name) { return name + "?" + message; });
  } else if (ofWeft) {
    access(
        channels, [](const std::string& name) { return "nfull(" + name + ")"; },
        [&](const std::string& name) { return name + "!" + message; });
  } else {
    access(channels, nullptr, [&](const std::string& name) {
      return fmt::format("assert(weft_within_capacity || len({0}) < {2}); {0}!{1}", name, message,
                         kChannelCapacity);
    });
  }
}

/// A lock's cell is -1 while it is held exclusively, and otherwise counts its readers. A semaphore's cell is
/// its value. A barrier's cell has the number of participants in bits 0 to 7, the arrivals in bits 8 to 15,
/// and the parity of the round in bit 16.
void ProcessWriter::writeSynchronisation(NodeId id) {
  const ir::Node& node = program_->nodes[id];
  if (node.kind == NodeKind::Send || node.kind == NodeKind::Receive) {
    writeTransfer(id);
    return;
  }
  if (node.primitive == Primitive::Atomic) {
    const std::string depth = helper("depth");
    line(node.kind == NodeKind::Lock
             ? fmt::format("atomic {{ weft_atomic = _pid + 1; {}++ }}", depth)
             : fmt::format("atomic {{ {0}--; weft_atomic = ({0} > 0 -> weft_atomic : 0) }}", depth));
    return;
  }
  const auto cellsOf = [&](NodeId at) {
    return model_->storage.alternatives(at, valueAt(at, program_->nodes[at].address));
  };
  const auto with = [](const char* pattern) {
    return [pattern](const std::string& cell) { return fmt::format(fmt::runtime(pattern), cell); };
  };
  if (const ir::Node& next = program_->nodes[node.skip];
      node.kind == NodeKind::Unlock && next.call == node.call && next.primitive == Primitive::Condition) {
    // In `pthread_cond_wait`, register as a waiter before unlocking the mutex, or a signal could be lost.
    access(cellsOf(node.skip), nullptr, with("{0} = {0} | (1 << _pid)"));
  }
  const std::vector<Alternative> cells = cellsOf(id);
  if (node.primitive == Primitive::Condition) {
    writeCondition(id, cells);
  } else if (node.primitive == Primitive::Barrier && node.kind == NodeKind::Post) {
    access(cells, nullptr, [&](const std::string& cell) {
      return fmt::format(
          "{1} = {0} >> 16; {0} = {0} + 256; if :: (({0} >> 8) & 255) == ({0} & 255) -> {0} = ({0} & 65791) "
          "^ 65536; {2} = -1 :: else -> {2} = 0 fi",
          cell, helper("round"), helper("outcome"));
    });
  } else if (node.primitive == Primitive::Barrier) {
    access(cells, with("({} >> 16) != weft_round"), with("skip"));
  } else if (node.kind == NodeKind::Lock) {
    const bool shared = node.primitive == Primitive::ReadLock;
    attempt(id, cells, with(shared ? "{} >= 0" : "{} == 0"), with(shared ? "{}++" : "{} = -1"));
  } else if (node.kind == NodeKind::Wait) {
    attempt(id, cells, with("{} > 0"), with("{}--"));
  } else {
    access(cells, nullptr, with(node.kind == NodeKind::Post ? "{}++" : "{0} = ({0} > 0 -> {0} - 1 : 0)"));
  }
}

}  // namespace weft::emit::promela
