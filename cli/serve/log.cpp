#include "cli/serve/log.h"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include "base/json.h"
#include "base/text.h"

namespace troth::cli {
namespace {

class SpdlogLog final : public http::Log {
 public:
  explicit SpdlogLog(const ServerSettings& settings)
      : json_(settings.log_format == ServerSettings::LogFormat::Json),
        logger_("troth", std::make_shared<spdlog::sinks::stderr_sink_mt>()) {
    logger_.set_level(spdlog::level::from_str(settings.log_level));
    logger_.set_pattern(
        json_ ? R"({"time":"%Y-%m-%dT%H:%M:%S.%eZ","level":"%l",%v})" : "%Y-%m-%dT%H:%M:%S.%eZ %l %v",
        spdlog::pattern_time_type::utc);
  }

  bool wants(Level level) const override { return logger_.should_log(translate(level)); }

  void write(Level level, std::string_view run, std::string_view message) override {
    if (!wants(level)) return;
    std::string line;
    if (!run.empty()) line = json_ ? "\"run\":" + json_string(run) + "," : "run=" + printable(run) + " ";
    line += json_ ? "\"message\":" + json_string(message) : printable(message);
    logger_.log(translate(level), spdlog::string_view_t(line));
  }

 private:
  static spdlog::level::level_enum translate(Level level) {
    constexpr spdlog::level::level_enum kLevels[] = {spdlog::level::debug, spdlog::level::info,
                                                     spdlog::level::warn, spdlog::level::err};
    return kLevels[static_cast<size_t>(level)];
  }

  bool json_;
  spdlog::logger logger_;
};

}  // namespace

std::unique_ptr<http::Log> make_log(const ServerSettings& settings) {
  return std::make_unique<SpdlogLog>(settings);
}

}  // namespace troth::cli
