#include "source/text.h"

#include <gtest/gtest.h>

#include "source/lexer.h"
#include "weft/error.h"

namespace weft::testing {
namespace {

using namespace std::string_literals;

TEST(Text, EachEncodingIsDecodedToUtf8AndRestored) {
  for (const std::string& bytes :
       {"a\xC3\xA9"s, "\xEF\xBB\xBF\x61\xC3\xA9"s, "\xFF\xFE\x61\0\xE9\0"s, "\xFE\xFF\0\x61\0\xE9"s}) {
    const source::File file = source::decode("f", bytes);
    EXPECT_EQ(file.text, "a\xC3\xA9");
    EXPECT_EQ(source::encode(file.text, file.encoding), bytes);
  }
  EXPECT_THROW(source::decode("f", "a\0b\0"s), Error);
}

TEST(Text, ALineEndsInAnyOfTheThreeWays) {
  const source::File file = source::decode("f", "a\nb\r\nc\rd\n");
  ASSERT_EQ(file.lineCount(), 4U);
  EXPECT_EQ(file.line(2), "b");
  EXPECT_EQ(file.line(4), "d");
  EXPECT_EQ(file.lineOf(4), 2U);
  EXPECT_EQ(file.lineOf(5), 3U);
}

TEST(Lexer, SeesNoCodeInCommentsLiteralsOrDirectives) {
  EXPECT_EQ(source::tokensOf("a /* b */ \"c\\\" d\" // e\n#define f \\\n g\n';' h"),
            (std::vector<std::string_view>{"a", "\"c\\\" d\"", "';'", "h"}));
  const std::string_view text = "f(a, b) /* , */ \",\" , c";
  EXPECT_EQ(source::findOutsideBrackets(text, 0, ","), text.rfind(','));
}

}  // namespace
}  // namespace weft::testing
