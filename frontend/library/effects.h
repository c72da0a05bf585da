// Translates the effects of a library model (models.h) into IR nodes.
#pragma once

#include "frontend/library/expansion.h"
#include "frontend/library/library_use.h"

namespace weft::frontend {

/// Builds the nodes for one call of a library function.
class EffectBuilder {
 public:
  /// `allocator` stands for the program's own `malloc` and its kin, if the call may use them.
  EffectBuilder(ir::Builder& builder, LibraryState& state, NonLocalFlow& flow, const LibraryUse& use,
                const Models& models, ir::FunctionId allocator = {})
      : builder_(&builder),
        state_(&state),
        flow_(&flow),
        use_(&use),
        models_(&models),
        allocator_(allocator) {}

  void build(ir::CallId call, const Model& model);

 private:
  struct Memory {
    ir::ExprId address;
    std::int64_t size = 0;
    const ir::Argument* argument = nullptr;
  };

  ir::Program& program() const { return builder_->program(); }
  /// An unknown value that depends on everything that the call has read so far.
  ir::ExprId some(ir::Type type) const { return builder_->unknown(type, inputs_); }
  /// Adds a value to what the call has read, so that its later effects depend on it.
  void learn(ir::ExprId value);
  ir::ExprId value(const Term& term);
  ir::ExprId site(const Term& term);
  ir::ExprId named(const Term& name);
  ir::ExprId stream(ir::ExprId descriptor, std::int64_t offset);
  std::vector<Memory> memory(const Term& term);
  ir::ExprId load(const Memory& memory, bool strict);
  void store(const Memory& memory, ir::ExprId value, bool surely);
  ir::Call invocation(const Term& term);
  /// Builds `action` under a branch on `condition`, or unconditionally if that is none.
  template <class Action>
  void when(ir::ExprId condition, const Action& action);

  void apply(const Effect& effect);
  void access(const Effect& effect);
  void copy(const Effect& effect);
  void print(const Effect& effect);
  void shuffle(const Term& array);
  void repeat(const Effect& effect);
  void once(const Effect& effect);
  void claim(const Effect& effect);
  void assertion(const Effect& effect);
  ir::ExprId keptMemory();
  void applyRoles();
  void halt();
  void raise();
  void setJump(const Effect& effect);
  void spawn(const Effect& effect);
  void join(const Effect& effect);
  void synchronise(ir::NodeKind kind, const Effect& effect, ir::ExprId address);
  void transfer(const Effect& effect);

  ir::Builder* builder_;
  LibraryState* state_;
  NonLocalFlow* flow_;
  const LibraryUse* use_;
  const Models* models_;
  ir::FunctionId allocator_;
  /// The blocks that `allocator_` gives.
  ir::ExprId allocated_;
  /// The function has no model of its own.
  bool unknown_ = false;
  ir::CallId id_;
  ir::Call call_;
  ir::NodeId start_;
  /// An expression that depends on all that the call has read so far, beyond its arguments.
  ir::ExprId inputs_;
  ir::ExprId result_;
  /// `result_` is the value itself, not only where it may point.
  bool exact_ = false;
  std::map<Term::Kind, ir::ExprId> sites_;
};

}  // namespace weft::frontend
