#include <gmock/gmock.h>

#include "tests/unit/support.h"

namespace weft::testing {
namespace {

TEST(Reducer, KeepsLinesAndTheCommentsOfWhatStays) {
  const Program program = load(R"(// The heading stays.
int kept, dropped;
// Nobody calls this.
void dead(void) {}
int main(void) {
  // About kept.
  kept = 1;  // Beside kept.
  // About dropped.
  dropped = 2;  /* Beside dropped. */
  if (kept) kept++; else dropped++;
  return kept;
}
)");
  EXPECT_EQ(program.reduce({.at = {line(11)}}).files.at(0).bytes, R"(// The heading stays.
int kept         ;


int main(void) {
  // About kept.
  kept = 1;  // Beside kept.


  if (kept) kept++;
  return kept;
}
)");
}

}  // namespace
}  // namespace weft::testing
