#include "http/api/routes/routes.h"

#include <gmock/gmock.h>

#include <set>

#include "base/files.h"
#include "http/api/views/pledge_csv.h"

namespace troth::http {
namespace {

// "GET /v1/runs/{id} read ?wait"
std::string signature(const std::string& method, const std::string& path, std::string_view role,
                      const std::set<std::string>& query) {
  std::string text = lower_case(method) + " " + path + " " + std::string(role);
  for (const std::string& name : query) text += " ?" + name;
  return text;
}

std::set<std::string> query_parameters(const Json& document, const Json& operation) {
  std::set<std::string> names;
  const Json* parameters = operation.find("parameters");
  if (parameters == nullptr) return names;
  for (const Json& listed : parameters->items) {
    const Json* parameter = &listed;
    if (const Json* reference = listed.find("$ref")) {
      const std::string name = reference->text.substr(reference->text.rfind('/') + 1);
      parameter = document.find("components")->find("parameters")->find(name);
    }
    if (parameter->find("in")->text == "query") names.insert(parameter->find("name")->text);
  }
  return names;
}

TEST(OpenApi, DescribesEachRouteWithItsRoleAndQuery) {
  const Json document = parse_json(read_file("http/api/openapi.json", {}, &Limits::message_bytes));
  std::vector<std::string> described;
  for (const Json& path : document.find("paths")->items) {
    for (const Json& operation : path.items) {
      const std::vector<Json>& security = operation.find("security")->items;
      const std::string role = security.empty() ? "anyone" : security[0].find("token")->items[0].text;
      described.push_back(signature(operation.key, path.key, role, query_parameters(document, operation)));
    }
  }
  std::vector<std::string> real;
  for (const Route& route : api_routes()) {
    const std::vector<std::string> query = route.query.value_or(takes());
    real.push_back(signature(route.method, route.path, name_of(route.role), {query.begin(), query.end()}));
  }
  EXPECT_THAT(described, testing::UnorderedElementsAreArray(real));
}

TEST(Paths, MatchWholeSegments) {
  EXPECT_THAT(*match_path("/a/{x}/b/{y}", "/a/1%2F2/b/caf%C3%A9+"), testing::ElementsAre("1/2", "café+"));
  for (const char* path : {"/a//b", "/a/1/b/", "/a/1/2/b", "/a/1", "/a", ""}) {
    EXPECT_FALSE(match_path("/a/{x}/b", path)) << path;
  }
  for (const char* path : {"/%", "/%4", "/%4g", "/%-1", "/%ff", "/%00"}) {
    EXPECT_THROW(match_path("/{x}", path), Problem) << path;
  }
}

TEST(Csv, CellsStayText) {
  const std::pair<std::string, std::string> cases[] = {
      {"", R"("")"},      {"a,\"b\"\nc", "\"a,\"\"b\"\"\nc\""}, {"=1+1", R"("'=1+1")"},  {"+1", R"("'+1")"},
      {"-1", R"("'-1")"}, {"@SUM(A1)", "\"'@SUM(A1)\""},        {" \t=1", "\"' \t=1\""}, {"a=1", R"("a=1")"},
  };
  for (const auto& [text, cell] : cases) {
    std::string out;
    append_csv_cell(out, text);
    EXPECT_EQ(out, cell);
  }
}

}  // namespace
}  // namespace troth::http
