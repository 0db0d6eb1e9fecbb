#include "http/server/exchange.h"

#include <utility>

#include "http/server/connection.h"

namespace troth::http {

Exchange::~Exchange() { abort(); }

bool Exchange::open() const {
  const auto connection = connection_.lock();
  return connection && !connection->closed();
}

void Exchange::respond(const Response& response) {
  if (const auto connection = std::exchange(connection_, {}).lock()) connection->respond(response);
}

void Exchange::begin_stream(const Response& head) {
  if (const auto connection = connection_.lock()) connection->begin_stream(head);
  if (request_.method == "HEAD") end_stream();
}

void Exchange::write(std::string_view bytes, runtime::Task sent) {
  if (const auto connection = connection_.lock()) connection->write(bytes, std::move(sent));
}

void Exchange::end_stream() {
  if (const auto connection = std::exchange(connection_, {}).lock()) connection->end_stream();
}

void Exchange::abort() {
  if (const auto connection = std::exchange(connection_, {}).lock()) connection->close();
}

void Exchange::on_hang_up(runtime::Task task) {
  if (const auto connection = connection_.lock()) connection->on_hang_up(std::move(task));
}

}  // namespace troth::http
