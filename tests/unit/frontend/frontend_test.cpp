#include <gmock/gmock.h>

#include "frontend/library/models.h"
#include "ir/verifier.h"
#include "source/text.h"
#include "tests/unit/support.h"

namespace weft::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

TEST(Models, AnErrorHasItsLine) {
  const auto errorIn = [](const std::string& text) {
    return errorOf([&] { frontend::Models().add(source::decode("m", text)); });
  };
  EXPECT_EQ(errorIn("# fine\nf, g (p, n): reads p[n];\n    returns p\n"), "");
  EXPECT_THAT(errorIn("f (p): reads *p\ng (p):\n  scribbles p"), StartsWith("m:3: expected an effect"));
  EXPECT_THAT(errorIn("f (p): reads q[]"), StartsWith("m:1: expected a parameter"));
  EXPECT_THAT(errorIn("f (p): writes p"), StartsWith("m:1: expected memory"));
  EXPECT_THAT(errorIn("f (p): reads " + std::string(999, '*')), HasSubstr("simpler"));
}

TEST(Analysis, TheVerifierSeesABrokenProgram) {
  ir::Program program = analyse("int g; int main(void) { return g; }")->program();
  for (ir::Node& node : program.nodes) node.address = {};
  EXPECT_THAT(ir::verify(program), ::testing::Contains(HasSubstr("address")));
}

}  // namespace
}  // namespace weft::testing
