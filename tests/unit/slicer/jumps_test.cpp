// The rule for jumps on random if/goto programs. The judge is an interpreter of the program's text,
// which knows nothing of the CFG or its skip edges.
#include "slicer/closure/jumps.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <random>
#include <set>

#include "frontend/passes/passes.h"
#include "tcfg/flow.h"
#include "tpdg/control_dependence.h"

namespace weft::slicer {
namespace {

/// `If` goes to `target` when its test fails, `Else` skips to it at the end of a then-branch.
struct Instruction {
  enum Kind : std::uint8_t { Work, If, Else, Goto } kind;
  std::size_t target = 0;
};
using Code = std::vector<Instruction>;
using Kept = std::vector<bool>;

// The recursion below is bounded: three levels.
void addBlock(std::mt19937& random, int depth, Code& code) {
  for (auto count = 1 + (random() % (depth == 0 ? 6 : 2)); count > 0; --count) {
    const auto choice = random() % (depth < 2 ? 7 : 4);
    const std::size_t at = code.size();
    code.push_back({choice < 2 ? Instruction::Work : (choice < 4 ? Instruction::Goto : Instruction::If)});
    if (choice < 4) continue;
    addBlock(random, depth + 1, code);
    const std::size_t skip = code.size();
    if (choice == 6) code.push_back({Instruction::Else});
    code[at].target = code.size();
    if (choice != 6) continue;
    addBlock(random, depth + 1, code);
    code[skip].target = code.size();
  }
}

ir::Program lower(const Code& code) {
  ir::Program program;
  ir::Builder builder(program);
  builder.beginFunction(builder.declareFunction("f"));
  std::vector<ir::NodeId> labels;
  for (std::size_t at = 0; at <= code.size(); ++at) labels.push_back(builder.label());
  for (std::size_t at = 0; at < code.size(); ++at) {
    builder.place(labels[at]);
    builder.setStatement(source::StatementId(at));
    if (code[at].kind == Instruction::Work)
      builder.assign(builder.temporary(ir::kInt), builder.constant(ir::kInt, 0));
    if (code[at].kind == Instruction::If)
      builder.branch(builder.unknown(ir::kInt), labels[at + 1], labels[code[at].target]);
    if (code[at].kind == Instruction::Else) builder.flowTo(labels[code[at].target]);
    if (code[at].kind == Instruction::Goto) builder.jump(labels[code[at].target]);
  }
  builder.place(labels.back());
  builder.endFunction();
  frontend::layOut(program);
  return program;
}

/// As the slicer does it: control dependence, then repairs, until nothing changes.
Kept slice(const Code& code, std::size_t criterion, bool liveness) {
  const ir::Program program = lower(code);
  const tcfg::Flow flow(program, ir::FunctionId(0));
  const Digraph control = tpdg::slicingDependence(flow.successors);
  Kept kept(code.size());
  std::vector<std::uint32_t> roots{0};
  for (const ir::NodeId node : flow.nodes) {
    if (program.nodes[node].statement == source::StatementId(criterion)) roots.push_back(flow.at(node));
  }
  const std::vector<bool> before = reachableFrom(flow.predecessors, roots);
  for (std::uint32_t at = 0; liveness && at < flow.nodes.size(); ++at) {
    if (before[at] && flow.forest.isHeader(at)) roots.push_back(at);
  }
  for (bool again = true; std::exchange(again, false);) {
    const std::vector<bool> needed = reachableFrom(control, roots);
    const auto matters = [&](ir::NodeId node) { return flow.nodes.contains(node) && needed[flow.at(node)]; };
    const auto isPresent = [&](ir::NodeId node) {
      return !program.nodes[node].statement || kept[program.nodes[node].statement.index()];
    };
    for (const ir::NodeId node : flow.nodes) {
      if (matters(node) && program.nodes[node].statement) kept[program.nodes[node].statement.index()] = true;
    }
    for (const ir::NodeId added : repairFlow(
             program, ir::FunctionId(0), {isPresent, matters, [](ir::NodeId /*node*/) { return true; }})) {
      kept[program.nodes[added].statement.index()] = again = true;
      if (program.nodes[added].isTest()) roots.push_back(flow.at(added));
    }
  }
  return kept;
}

constexpr std::size_t kSpins = SIZE_MAX;

/// Where control may next stop: at a kept test or statement, at the end, or nowhere. In the reduced
/// text a goto that is not kept does nothing, and a test that is not kept fails.
std::set<std::size_t> stops(const Code& code, const Kept& kept, std::size_t start, bool reduced) {
  std::set<std::size_t> found;
  std::set<std::pair<std::size_t, std::size_t>> seen;
  for (std::vector<std::pair<std::size_t, std::size_t>> open{{start, 0}}; !open.empty();) {
    const auto [at, length] = pop(open);
    if (!seen.emplace(at, length).second) continue;
    if (length > code.size()) {
      found.insert(kSpins);
    } else if (at == code.size() || (kept[at] && code[at].kind != Instruction::Goto)) {
      found.insert(at);
    } else {
      const Instruction::Kind kind = code[at].kind;
      const bool jumps = kind != Instruction::Work && (kind != Instruction::Goto || !reduced || kept[at]);
      open.emplace_back(jumps ? code[at].target : at + 1, length + 1);
      if (kind == Instruction::If && !reduced) open.emplace_back(at + 1, length + 1);
    }
  }
  return found;
}

/// For liveness, `awaited` marks the criterion: a spin must stay as long as that may still come.
bool behavesAlike(const Code& code, const Kept& kept, const Kept& awaited = {}) {
  std::vector<std::size_t> starts{0};
  for (std::size_t at = 0; at < code.size(); ++at) {
    if (kept[at] && code[at].kind != Instruction::Goto) starts.push_back(at + 1);
    if (kept[at] && code[at].kind == Instruction::If) starts.push_back(code[at].target);
  }
  return std::ranges::all_of(starts, [&](std::size_t start) {
    std::set<std::size_t> original = stops(code, kept, start, false);
    const std::size_t reduced = *stops(code, kept, start, true).begin();
    if (*original.begin() >= code.size())
      return reduced >= code.size() && (reduced != kSpins || original.contains(kSpins));
    if (awaited.empty() ||
        (original.contains(kSpins) && *stops(code, awaited, start, false).begin() >= code.size()))
      original.erase(kSpins);
    return original == std::set{reduced};
  });
}

std::string listing(const Code& code, const Kept& kept) {
  constexpr std::array kNames{"work", "if", "else", "goto"};
  std::string text;
  for (std::size_t at = 0; at < code.size(); ++at)
    text += fmt::format("{}{}: {} {}\n", kept[at] ? '*' : ' ', at, kNames.at(code[at].kind), code[at].target);
  return text;
}

TEST(Jumps, HalfAMillionRandomPrograms) {
  std::mt19937 random(1);  // NOLINT(cert-msc51-cpp): the same programs every time
  std::size_t jumps = 0;
  std::size_t keptJumps = 0;
  for (int round = 0; round < 500000; ++round) {
    Code code;
    addBlock(random, 0, code);
    code.push_back({Instruction::Work});
    std::vector<std::size_t> work;
    for (std::size_t at = 0; at < code.size(); ++at) {
      if (code[at].kind == Instruction::Goto) code[at].target = random() % (code.size() + 1);
      if (code[at].kind == Instruction::Work) work.push_back(at);
    }
    const bool liveness = round % 2 == 0;
    const std::size_t criterion = work[random() % work.size()];
    const Kept kept = slice(code, criterion, liveness);
    Kept awaited(liveness ? code.size() : 0);
    if (liveness) awaited[criterion] = true;
    ASSERT_TRUE(behavesAlike(code, kept, awaited)) << "round " << round << "\n" << listing(code, kept);
    for (std::size_t at = 0; at < code.size(); ++at) {
      jumps += code[at].kind == Instruction::Goto ? 1 : 0;
      keptJumps += code[at].kind == Instruction::Goto && kept[at] ? 1 : 0;
    }
  }
  EXPECT_LT(keptJumps, jumps / 2);
}

TEST(Jumps, TheJudgeSeesALostJumpAndASpin) {
  const Code skipping{{Instruction::If, 2}, {Instruction::Goto, 3}, {Instruction::Work}};
  EXPECT_TRUE(behavesAlike(skipping, {true, true, true}));
  EXPECT_FALSE(behavesAlike(skipping, {true, false, true}));
  const Code looping{
      {Instruction::If, 2}, {Instruction::Goto, 3}, {Instruction::Goto, 0}, {Instruction::Work}};
  EXPECT_FALSE(behavesAlike(looping, {false, false, true, true}));
}

}  // namespace
}  // namespace weft::slicer
