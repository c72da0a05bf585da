// The terms for each C operator and conversion, folded and through Z3, against what gcc's code computes.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <random>
#include <sstream>

#include "conditions/values.h"
#include "solver/solver.h"
#include "source/text.h"
#include "tests/unit/support.h"

namespace weft::testing {
namespace {

const std::vector<std::string> kIntegers{"_Bool",    "signed char",    "unsigned char",
                                         "short",    "unsigned short", "int",
                                         "unsigned", "long",           "unsigned long"};

/// Statements over `a` and `b` that leave their result in `r`, with values for which they are defined.
struct Sample {
  std::string left, right, type, code, a, b;
};

class Sampler {
 public:
  std::vector<Sample> all() {
    std::vector<std::string> types = kIntegers;
    types.insert(types.end(), {"float", "double"});
    for (const std::string& type : types) {
      for (const std::string& other : types)
        add(type, "int", other, "r = a;", isFloat(type) && !isFloat(other));
      for (const std::string op : {"+", "-", "*", "/", "<", "<=", ">", ">=", "==", "!=", "&&", "||"})
        addBinary(type, pick(types), op);
      for (const std::string op : {"%", "&", "|", "^", "<<", ">>"}) {
        if (!isFloat(type)) addBinary(type, pick(kIntegers), op);
      }
      for (const std::string code : {"r = -a;", "r = +a;", "r = !a;", "r = a++; r = r + a;", "r = --a;",
                                     "r = b ? a : 2;", "r = (b, a);"}) {
        add(type, "int", isFloat(type) ? "double" : "long", code, false);
      }
      if (!isFloat(type)) add(type, "int", "long", "r = ~a;", false);
    }
    return std::move(samples_);
  }

 private:
  static bool isFloat(const std::string& type) { return type == "float" || type == "double"; }
  std::string pick(const std::vector<std::string>& choices) { return choices[random_() % choices.size()]; }

  std::string value(const std::string& type, bool small) {
    if (isFloat(type))
      return small ? pick({"0.75", "99.5", "1.0"})
                   : pick({"-0.0", "0.1", "-2.5", "16777217.0", "1e38", "(0.0 / 0.0)", "(1.0 / 0.0)"});
    return small ? pick({"1", "3", "7", "31"})
                 : pick({"0", "-1", "-7", "127", "128", "255", "32768", "2147483647", "-2147483647",
                         "4294967295", "9007199254740993", "-9223372036854775807"});
  }

  void add(const std::string& left, const std::string& right, const std::string& type,
           const std::string& code, bool smallLeft, bool smallRight = false) {
    for (int copy = 0; copy < 2; ++copy)
      samples_.push_back({left, right, type, code, value(left, smallLeft), value(right, smallRight)});
  }

  void addBinary(const std::string& left, const std::string& right, const std::string& op) {
    const bool real = isFloat(left) || isFloat(right);
    const bool partial = !real && (op == "/" || op == "%" || op == "<<" || op == ">>");
    add(left, right, real ? "double" : "long", fmt::format("r = a {} b;", op), false, partial);
    const bool assigns = op.size() == 1 ? op != "<" && op != ">" : op == "<<" || op == ">>";
    if (assigns && real == isFloat(left))
      add(left, right, left, fmt::format("a {}= b; r = a;", op), false, partial);
  }

  std::mt19937 random_{3};  // NOLINT(cert-msc51-cpp): the same samples every time
  std::vector<Sample> samples_;
};

/// Each result as a C constant.
std::vector<std::string> compiledResults(const std::vector<Sample>& samples) {
  std::string text = "#include <stdio.h>\nint main(void) {\n";
  for (const Sample& it : samples) {
    const bool real = it.type == "float" || it.type == "double";
    text += fmt::format("{{ volatile {} a = {}; volatile {} b = {}; {} r; {} printf(\"{}\\n\", ({})r); }}\n",
                        it.left, it.a, it.right, it.b, it.type, it.code, real ? "%a" : "%luUL",
                        real ? "double" : "unsigned long");
  }
  const Scratch scratch;
  const std::string command =
      fmt::format("gcc -w -fwrapv {0} -o {1} && {1} > {2}", scratch.write("run.c", text + "}\n"),
                  scratch.path("run"), scratch.path("out"));
  EXPECT_EQ(std::system(command.c_str()), 0);  // NOLINT(concurrency-mt-unsafe)
  std::vector<std::string> results;
  std::istringstream lines(source::readFile(scratch.path("out")).text);
  for (std::string result; lines >> result;) results.push_back(result);
  return results;
}

TEST(Encoding, AgreesWithCompiledCode) {
  const std::vector<Sample> samples = Sampler().all();
  const std::vector<std::string> results = compiledResults(samples);
  ASSERT_EQ(results.size(), samples.size());
  // The first of a pair of lines is all constants. In the second, Z3 must work the operator out.
  std::string text = "int right, wrong;\n";
  for (std::size_t index = 0; index < samples.size(); ++index) {
    const Sample& it = samples[index];
    std::string same = fmt::format("r == ({}){}", it.type, results[index]);
    if (results[index].ends_with("nan")) same = "r != r";
    if (results[index].ends_with("inf"))
      same = results[index][0] == '-' ? "r == -1.0 / 0.0" : "r == 1.0 / 0.0";
    for (const char* guard : {"1", "k"}) {
      text += fmt::format(
          "void f{0}_{1}(int k) {{ {2} a = {3}; {4} b = {5}; {6} r; if (!{1}) a = 1; {7} if ({1}) {{ if "
          "({8}) right = 1; else wrong = 1; }} }}\n",
          index, guard, it.left, it.a, it.right, it.b, it.type, it.code, same);
    }
  }
  const auto analysis = analyse(text, {}, api::Variant::WithDeadBranches);
  const ir::Program& program = analysis->program();
  solver::Terms terms;
  solver::Solver solver(terms, 0);
  std::size_t checked = 0;
  for (const ir::NodeId node : program.nodes.ids()) {
    const ir::Node& it = program.nodes[node];
    if (it.kind != ir::NodeKind::Store || !it.statement) continue;
    const bool isRight = program.variables[program.expressions[it.address].variable()].name == "right";
    conditions::Values values(analysis->graph(), terms, {.callDepth = 0, .equationDepth = 100});
    const solver::TermId runs = values.runs(node, values.instances().any(node));
    const bool folded = terms.is(runs, isRight);
    EXPECT_TRUE(folded ||
                solver.check(runs) == (isRight ? solver::Answer::Satisfiable : solver::Answer::Unsatisfiable))
        << program.source.files[source::FileId(0)].line(program.source.lineOf(it.statement));
    ++checked;
  }
  EXPECT_EQ(checked, 4 * samples.size());
  // Constant propagation has its own arithmetic, which must not cut off a right branch.
  const auto cut = analyse(text);
  for (const ir::NodeId node : cut->program().nodes.ids()) {
    const ir::Node& it = cut->program().nodes[node];
    if (it.kind != ir::NodeKind::Store || !it.statement || cut->cfg().canRun(node)) continue;
    EXPECT_EQ(cut->program().variables[cut->program().expressions[it.address].variable()].name, "wrong")
        << cut->source().files[source::FileId(0)].line(cut->source().lineOf(it.statement));
  }
}

}  // namespace
}  // namespace weft::testing
