#pragma once

#include "engine/heap/object.h"

namespace troth::engine {

struct Builtin;

// The variables that a clone or a group of functions uses from around it. Some may still be clones.
struct Captures final : ObjectOf<Captures, Kind::Captures> {
  explicit Captures(std::vector<Value> values = {}) : values(std::move(values)) {}
  void visit(Visitor& visitor) override { visitor.all(values); }
  size_t extra_bytes() const { return values.size() * sizeof(Value); }

  std::vector<Value> values;
  size_t settled = 0;  // a cache: this many, from the start, are known to be bound or halted
};

struct Closure final : ObjectOf<Closure, Kind::Closure> {
  void visit(Visitor& visitor) override {
    visitor.scalar(automaton);
    visitor.optional(captures);
  }

  uint32_t automaton = 0;
  Captures* captures = nullptr;
};

// Always one of a program's constants, so a checkpoint never holds one.
struct Primitive final : ObjectOf<Primitive, Kind::Primitive> {
  void visit(Visitor& /*visitor*/) override {}

  const Builtin* builtin = nullptr;
};

struct RemoteSite final : ObjectOf<RemoteSite, Kind::RemoteSite> {
  void visit(Visitor& visitor) override {
    visitor.text(name);
    visitor.text(url);
  }
  size_t extra_bytes() const { return name.size() + url.size(); }

  std::string name;
  std::string url;
};

// `receiver.name`, not yet called.
struct Method final : ObjectOf<Method, Kind::Method> {
  void visit(Visitor& visitor) override {
    visitor.value(receiver);
    visitor.text(name);
  }

  Value receiver;
  std::string name;
};

// What MakeSite makes.
struct MadeSite final : ObjectOf<MadeSite, Kind::MadeSite> {
  void visit(Visitor& visitor) override { visitor.required(function); }

  Closure* function = nullptr;
};

}  // namespace troth::engine
