#pragma once

#include "http/server/message.h"

namespace troth::http {

// Each may do all that those before it may. Anyone needs no token.
enum class Role : uint8_t { Anyone, Read, Run, Admin };

std::string_view name_of(Role role);

struct Caller {
  std::string name;
  Role role = Role::Anyone;
  bool has_token = false;
};

struct Token {
  std::string name;
  Role role = Role::Read;
  std::string secret;
};

// Decides who may ask what. With no tokens, whoever reaches the port may do anything, so the gate
// keeps out what a web page could make a browser on this machine send.
class Gate {
 public:
  // Loopback names are always allowed; `allowed_hosts` are more, in lower case.
  Gate(const std::vector<Token>& tokens, std::vector<std::string> allowed_hosts);

  // Throws Problem. The reference lasts as long as the gate.
  const Caller& admit(const Request& request, Role needed) const;

 private:
  struct Known {
    std::string digest;  // of the secret, so that comparing does not tell its length
    Caller caller;
  };

  void refuse_foreign_pages(const Request& request) const;
  bool is_allowed(std::string_view authority) const;
  const Caller& bearer_of(const Request& request) const;

  std::vector<Known> tokens_;
  std::vector<std::string> allowed_hosts_;
  Caller anonymous_;
};

// "example.com:8470" for "https://example.com:8470/troth".
std::string_view authority_of(std::string_view url);

}  // namespace troth::http
