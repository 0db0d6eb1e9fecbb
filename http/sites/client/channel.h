#pragma once

#include <memory>

#include "http/event_loop.h"
#include "http/sites/client/origin.h"

namespace troth::http {

// The authorities that certificates are checked against.
class TrustStores {
 public:
  TrustStores();
  ~TrustStores();

  // Reads the file now rather than at its first use. Throws FileError.
  void load(const std::string& ca_file);

 private:
  friend class Channel;
  struct State;
  std::unique_ptr<State> state_;
};

// One TCP or TLS connection. It always reads, so it notices a peer that closes while it is idle.
class Channel {
 public:
  // Never called inside a Channel's method, nor after its end. It may destroy the channel.
  class Listener {
   public:
    virtual void on_open() = 0;
    virtual void on_data(std::string_view bytes) = 0;
    // `failure` is empty if the peer closed an open channel in good order.
    virtual void on_end(const std::string& failure) = 0;

   protected:
    ~Listener() = default;
  };

  // Connects to one IP address of the origin.
  Channel(EventLoop& loop, TrustStores& trust, const Origin& origin, const std::string& address,
          Listener& listener);
  Channel(const Channel&) = delete;
  Channel& operator=(const Channel&) = delete;
  ~Channel();

  // The channel must be open and not writing. A failure shows as the channel's end.
  void write(std::string_view bytes);
  bool writing() const;

 private:
  class Socket;
  std::shared_ptr<Socket> socket_;
};

}  // namespace troth::http
