#include <gmock/gmock.h>

#include "tests/unit/support.h"

namespace weft::testing {
namespace {

/// Compares each cell with the chop that `Program::chop` finds on its own, and returns how many have any
/// line.
std::size_t compareWithChops(const Program& program, MatrixOf of, const Options& options) {
  const Result result = program.matrix(of, options);
  const Matrix& matrix = result.matrix;
  std::size_t filled = 0;
  for (std::uint32_t from = 0; from < matrix.rows.size(); ++from) {
    for (std::uint32_t to = 0; to < matrix.rows.size(); ++to) {
      const Matrix::Row& row = matrix.rows[from];
      SCOPED_TRACE(row.name + " -> " + matrix.rows[to].name);
      const Result chop = program.chop({{.name = row.name}}, {{.name = matrix.rows[to].name}}, options);
      std::vector<Location> lines;
      for (const Line& line : chop.lines) lines.push_back(line.location);
      EXPECT_EQ(row.sizes[to], chop.statementsKept);
      EXPECT_TRUE(matrix.chop(from, to) == lines);
      filled += lines.empty() ? 0 : 1;
    }
  }
  return filled;
}

/// To `chop`, a name stands for each variable that has it.
bool hasNamesakeOfGlobal(const Input& input) {
  const api::Analysis analysis(input);
  const auto& variables = analysis.program().variables;
  return std::ranges::any_of(variables, [&](const ir::Variable& global) {
    return global.storage == ir::Storage::Global &&
           std::ranges::count(variables, global.name, &ir::Variable::name) > 1;
  });
}

TEST(Matrix, EachCellIsTheChop) {
  std::size_t filled = 0;
  for (const char* folder : {"/core", "/threads", "/queries"}) {
    for (const auto& entry : std::filesystem::directory_iterator(WEFT_CASES + std::string(folder))) {
      if (entry.path().extension() != ".c") continue;
      SCOPED_TRACE(entry.path().string());
      const Input input{.files = {entry.path().string()}, .flags = {"-I" WEFT_CASES, "-fopenmp"}};
      const Program program(input);
      const bool hasGlobals = !hasNamesakeOfGlobal(input);
      for (const Follow follow : {Follow::Values, Follow::Data, Follow::All}) {
        const Options options{.precision = Precision::Reach, .follow = follow};
        filled += compareWithChops(program, MatrixOf::Functions, options);
        if (hasGlobals) filled += compareWithChops(program, MatrixOf::Globals, options);
      }
    }
  }
  EXPECT_GT(filled, 1000);
}

TEST(Matrix, IsLessThanTheIntersectionOfTwoSlices) {
  const Program program = load(R"(int a, b, c, d;
    int twice(int x) {
      return x + x;
    }
    int relay(int y, int n) {
      return n ? relay(y, n - 1) : twice(y);
    }
    int main(void) {
      c = relay(a, 2);
      b = relay(d, 3) + a;
      return b + c;
    })");
  const Options options{.precision = Precision::Reach, .follow = Follow::Values};
  const Result result = program.matrix(MatrixOf::Globals, options);
  const auto hasTwice = [&](std::uint32_t from, std::uint32_t to) {
    return contains(result.matrix.chop(from, to), Location{result.sources->front().path, 3});
  };
  // `a` reaches twice(), and twice() reaches `b`, but by different calls.
  EXPECT_GT(result.matrix.rows[0].sizes[1], 0);
  EXPECT_FALSE(hasTwice(0, 1));
  EXPECT_TRUE(hasTwice(0, 2));
  EXPECT_TRUE(hasTwice(3, 1));
  compareWithChops(program, MatrixOf::Globals, options);
}

TEST(Matrix, SaysSoIfItMergesContexts) {
  std::string text = "int same(int x) {\n return x;\n}\n";
  std::string calls;
  for (int index = 0; index < 200; ++index) {
    const std::string name = "f" + std::to_string(index);
    text += "int " + name + "(int x) { return same(x + 1); }\n";
    calls += name + "(1);\n";
  }
  const Result result =
      load(text + "int main(void) {\n" + calls + "}").matrix(MatrixOf::Functions, {.follow = Follow::Values});
  EXPECT_THAT(result.notes,
              ::testing::ElementsAre(::testing::HasSubstr("same() had too many calling contexts")));
  // No chop loses a statement.
  for (std::uint32_t row = 1; row <= 200; ++row) EXPECT_EQ(result.matrix.rows[row].sizes[row], 2);
}

TEST(Matrix, RefusesBarriers) {
  const Program program = load("int a;\nint main(void) {\n  return a;\n}");
  EXPECT_EQ(errorOf([&] { program.matrix(MatrixOf::Functions, {.barriers = {line(3)}}); }),
            "a matrix takes no barriers and no coverage");
}

}  // namespace
}  // namespace weft::testing
