#include <gmock/gmock.h>

#include "base/codec.h"
#include "base/digest.h"
#include "base/json.h"
#include "base/text.h"
#include "base/time.h"

namespace troth {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Json, KeepsNumbersDigitForDigit) {
  const std::string text =
      "[0.10,-0,1E400,9007199254740993," + std::string(500, '9') + R"(,{"a":"\u0000é\n"}])";
  EXPECT_EQ(parse_json(text).dump(), text);
  EXPECT_EQ(parse_json(" 12 ").dump(), "12");
  EXPECT_EQ(parse_json("1.5").dump(), "1.5");
}

TEST(Json, NamesTheFaultAndItsPlace) {
  for (const auto& [text, fault] : std::vector<std::pair<std::string, std::string>>{
           {"", "it is empty"},
           {"{\"a\":", "ends too early"},
           {"{\n  “a”: 1}", "a curly quote, where JSON needs a straight one (\") at line 2, column 3"},
           {"{'a': 1}", "a single quote"},
           {"1\0 2"s, "column 2"},
           {"{} {}", "column 4"},
           {"\"\xff\"", "not valid UTF-8"},
           {"01", "column 2"},
       }) {
    EXPECT_THAT([&] { parse_json(text); }, ThrowsMessage<JsonError>(HasSubstr(fault))) << text;
  }
}

TEST(Json, NestsAsFarAsTheLimit) {
  EXPECT_NO_THROW(parse_json(std::string(200, '[') + std::string(200, ']')));
  EXPECT_THAT([] { parse_json(std::string(201, '[') + std::string(201, ']')); },
              ThrowsMessage<LimitExceeded>(HasSubstr("nesting")));
}

TEST(Json, WritesAnyBytesAsAValidString) {
  EXPECT_EQ(json_string("a\"\x01\xff"), "\"a\\\"\\u0001\xef\xbf\xbd\"");
}

TEST(Text, DecodesWhatEditorsSave) {
  for (const std::string& saved : {"a\né"s,
                                   "\xef\xbb\xbf"
                                   "a\r\né"s,
                                   "a\ré"s,
                                   "\xff\xfe"
                                   "a\0\r\0\n\0\xe9\0"s,
                                   "\xfe\xff\0a\0\n\0\xe9"s, "a\0\n\0\xe9\0"s,
                                   "\xff\xfe\0\0"
                                   "a\0\0\0\n\0\0\0\xe9\0\0\0"s}) {
    EXPECT_EQ(decode_text(saved), "a\né") << to_hex(saved);
  }
  EXPECT_EQ(decode_text("\xff\xfe\x3d\xd8\x00\xde"s), "😀");
}

TEST(Text, NeverGuessesACodePage) {
  try {
    decode_text("ok\ncaf\xe9");
    FAIL();
  } catch (const EncodingError& error) {
    EXPECT_THAT(error.what(), HasSubstr("0xe9 is not valid UTF-8"));
    EXPECT_EQ(std::pair(error.line, error.column), std::pair(2U, 4U));
  }
  EXPECT_THROW(decode_text("\xff\xfe"
                           "a\0\x3d\xd8"s),
               EncodingError);
}

TEST(Text, StaysOnItsLineAndWholeWhenCut) {
  EXPECT_EQ(printable("a\n\x1b[2J"), "a\\n\\u001b[2J");
  EXPECT_EQ(abbreviate("aéb", 2), "a…");
}

TEST(Time, ReadsAndWritesRfc3339) {
  EXPECT_EQ(parse_rfc3339("1970-01-01T01:00:01.5+01:00"), 1500);
  EXPECT_EQ(parse_rfc3339("1969-12-31t23:59:59.999999z"), -1);
  EXPECT_EQ(format_rfc3339(-1), "1969-12-31T23:59:59.999Z");
  EXPECT_EQ(format_rfc3339(*parse_rfc3339("2028-02-29T12:00:00-00:30")), "2028-02-29T12:30:00.000Z");
  for (const char* wrong : {"2027-02-29T00:00:00Z", "2030-01-01T00:00:00", "2030-01-01",
                            "2030-01-01T24:00:00Z", "2030-01-01T00:00:00.Z"}) {
    EXPECT_EQ(parse_rfc3339(wrong), std::nullopt) << wrong;
  }
}

TEST(Time, ReadsAndWritesDurations) {
  EXPECT_EQ(parse_duration("1h30m"), 5'400'000);
  EXPECT_EQ(parse_duration("1.5s"), 1500);
  EXPECT_EQ(format_duration(90'250), "1m30s250ms");
  for (const char* wrong : {"", "5", "-1s", "1 s", "s", "1e9d", "99999999999d"})
    EXPECT_EQ(parse_duration(wrong), std::nullopt) << wrong;
}

// The vectors are from FIPS 180-2 and RFC 4231.
TEST(Digest, MatchesPublishedVectors) {
  EXPECT_EQ(to_hex(sha256({"a", "bc"})), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  EXPECT_EQ(to_hex(hmac_sha256("Jefe", "what do ya want for nothing?")),
            "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843");
  EXPECT_EQ(
      to_hex(hmac_sha256(std::string(131, '\xaa'), "Test Using Larger Than Block-Size Key - Hash Key First")),
      "60e431591ee0b67f0d8a26aacbf5b77f8e0bc6213728c5140546040f0ee37f54");
  EXPECT_EQ(from_base64(to_base64("a\0b\0"s)), "a\0b\0"s);
  EXPECT_EQ(from_base64("a=b="), std::nullopt);
}

struct Older {
  std::string name;
};
struct Newer {
  std::string name;
  int64_t added = 7;
};

TEST(Codec, GivesAnAppendedFieldItsDefaultAndRefusesAnUnknownOne) {
  std::string older;
  std::string newer;
  ByteWriter to_older(older);
  ByteWriter to_newer(newer);
  encode(to_older, Older{"x"});
  encode(to_newer, Newer{"y", -1});
  ByteReader from_older(older);
  Newer read;
  decode(from_older, read);
  EXPECT_EQ(std::pair(read.name, read.added), std::pair("x"s, int64_t{7}));
  ByteReader from_newer(newer);
  Older too_old;
  EXPECT_THROW(decode(from_newer, too_old), CorruptData);
}

}  // namespace
}  // namespace troth
