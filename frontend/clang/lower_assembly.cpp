// Lowers inline assembly. The operands are read and written as C's own accesses, around a call of unknown
// code.
#include "frontend/clang/lowering.h"
#include "source/lexer.h"

namespace weft::frontend {

using ir::ExprId;

namespace {

/// Whether assembly may enable or disable interrupts, judged by the instruction and register names of x86,
/// Arm, AVR, MSP430 and RISC-V.
bool masksInterrupts(llvm::StringRef assembly) {
  constexpr std::array kWords{"cli",     "sti",     "cpsid", "cpsie", "primask", "basepri",
                              "daifset", "daifclr", "sei",   "dint",  "eint",    "mstatus"};
  const std::string text = assembly.lower();
  return std::ranges::any_of(source::tokensOf(text),
                             [&](std::string_view word) { return contains(kWords, word); });
}

/// Whether the text has an address, as `(%1)` or `[%1]`, a string instruction, or a call. Such code needs a
/// `memory` clobber, but often works without one.
bool accessesMemory(llvm::StringRef assembly) {
  for (std::size_t at = 0; at < assembly.size(); ++at) {
    // `%[name]` and `%w[name]` are operands.
    const bool namesOperand = assembly.take_front(at).take_back(2).contains('%');
    if (assembly[at] == '(' || (assembly[at] == '[' && !namesOperand)) return true;
  }
  constexpr std::array kWords{"rep", "repe", "repne", "repz", "repnz", "call", "syscall", "sysenter",
                              "int", "svc",  "swi",   "bl",   "blr",   "blx",  "ecall"};
  const std::string text = assembly.lower();
  return std::ranges::any_of(source::tokensOf(text),
                             [&](std::string_view word) { return contains(kWords, word); });
}

/// Whether the text is empty, or only pauses or orders memory, which under sequential consistency does
/// nothing.
bool isIdleAssembly(const clang::GCCAsmStmt* code) {
  constexpr std::array kWords{";",      "pause", "rep",   "nop", "yield", "mfence", "lfence", "sfence",
                              "dmb",    "dsb",   "isb",   "ish", "ishld", "ishst",  "sy",     "sync",
                              "lwsync", "isync", "fence", "rw",  "r",     "w",      ","};
  const std::string text = code->getAsmString()->getString().lower();
  for (unsigned index = 0; index < code->getNumOutputs(); ++index) {
    if (!code->isOutputPlusConstraint(index) && !code->getOutputConstraint(index).contains('m')) return false;
  }
  // x86's usual fence adds nothing to the top of the stack.
  const bool addsNothing =
      text.starts_with("lock") && text.find("$0") != std::string::npos && text.ends_with("sp)");
  return !code->isAsmGoto() &&
         (addsNothing || std::ranges::all_of(source::tokensOf(text),
                                             [&](std::string_view word) { return contains(kWords, word); }));
}

/// Whether the text only reads or writes an x86 port, which leads to a device.
bool usesPort(const clang::GCCAsmStmt* code) {
  constexpr std::array kInstructions{"inb", "inw", "inl", "outb", "outw", "outl"};
  const llvm::StringRef text = code->getAsmString()->getString();
  return text.find_first_of(";\n") == llvm::StringRef::npos && contains(kInstructions, text.split(' ').first);
}

bool clobbersMemory(const clang::GCCAsmStmt* code) {
  for (unsigned index = 0; index < code->getNumClobbers(); ++index) {
    if (code->getClobber(index) == "memory") return true;
  }
  return false;
}

/// An output in memory counts, since the code may write just a part of it.
bool keepsOldValue(llvm::StringRef constraint) {
  return constraint.find_first_of("+moVQ<>gX") != llvm::StringRef::npos;
}

}  // namespace

void FunctionLowering::assembly(const clang::GCCAsmStmt* code) {
  const llvm::StringRef text = code->getAsmString()->getString();
  if (unit_->isExecutable() && (isIdleAssembly(code) || usesPort(code))) {
    for (const clang::Expr* output : code->outputs()) {
      const Place target = place(output);
      if (usesPort(code)) write(target, builder_.cast(typeOf(output), callRuntime("device_input", {})));
    }
    for (const clang::Expr* input : code->inputs()) input->isGLValue() ? place(input).address : value(input);
    // The same functions must be lowered as for analysis, so that statements get the same ids.
    for (const clang::ValueDecl* global : namedInAssembly(unit_->context(), text)) unit_->addressable(global);
    return;
  }
  const bool followsPointers = clobbersMemory(code) || accessesMemory(text);
  const auto isWide = [&](ir::Type type) {
    return type == ir::kOpaque || (type.isBitVector() && type.bits >= program().pointerBits);
  };
  ir::Call call{.name = "asm"};
  ExprId pointers;
  const auto pass = [&](ExprId operand) {
    if (!operand) return;
    const bool mayPoint = isWide(builder_.typeOf(operand));
    if (mayPoint) pointers = builder_.either(pointers, builder_.within(builder_.freeze(operand)));
    call.arguments.push_back(
        {.value = mayPoint && followsPointers ? operand : builder_.unknown(ir::kInt, operand)});
  };
  const auto passContents = [&](const Place& where) {
    const bool isBlock = isAggregate(where.type) || where.type->isVoidType();
    pass(isBlock ? builder_.load(ir::kOpaque, where.address, unit_->sizeOf(where.type)) : read(where));
    if (where.address && followsPointers) pass(where.address);
  };
  std::vector<Place> outputs;
  for (unsigned index = 0; index < code->getNumOutputs(); ++index) {
    outputs.push_back(place(code->getOutputExpr(index)));
    if (keepsOldValue(code->getOutputConstraint(index))) passContents(outputs.back());
  }
  for (const clang::Expr* input : code->inputs()) {
    if (input->isGLValue() || isAggregate(input->getType())) {
      passContents(place(input));
    } else {
      pass(value(input));
    }
  }
  for (const clang::ValueDecl* global : namedInAssembly(unit_->context(), text))
    call.arguments.push_back({.value = builder_.address(unit_->addressable(global))});
  const ir::VariableId result = builder_.temporary(ir::kOpaque);
  call.results = {result};
  builder_.call(std::move(call));
  for (const Place& output : outputs) {
    const ExprId computed = builder_.either(builder_.read(result), pointers);
    if (isAggregate(output.type) || output.type->isVoidType()) {
      builder_.store(output.address, computed, unit_->sizeOf(output.type));
    } else {
      const ir::Type type = unit_->typeOf(output.type);
      write(output, isWide(type) ? builder_.cast(type, computed) : builder_.unknown(type, computed));
    }
  }
  if (clobbersMemory(code) || masksInterrupts(text)) builder_.add({.kind = ir::NodeKind::Fence});
  if (code->isAsmGoto()) {
    std::vector<ir::NodeId> targets{builder_.label()};
    for (const clang::AddrLabelExpr* label : code->labels()) targets.push_back(labelOf(label->getLabel()));
    jumpToAnyOf(builder_.read(result), targets);
    builder_.place(targets.front());
  }
}

}  // namespace weft::frontend
