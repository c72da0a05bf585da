#include "frontend/clang/prototypes.h"

#include <clang/AST/Attr.h>

namespace weft::frontend {

using clang::QualType;

namespace {

bool hasAddressesInside(QualType type) {
  return !type->isIncompleteType() && (type->isRecordType() || type->isPointerType());
}

/// Whether an argument is `&variable` or `&record.member`.
bool isAddressOfOne(const clang::Expr* argument) {
  const auto* address = clang::dyn_cast<clang::UnaryOperator>(argument->IgnoreParenCasts());
  return address != nullptr && address->getOpcode() == clang::UO_AddrOf &&
         clang::isa<clang::DeclRefExpr, clang::MemberExpr>(address->getSubExpr()->IgnoreParens());
}

}  // namespace

PrototypeReader::Key PrototypeReader::keyOf(QualType type) const {
  type = context_->getBaseElementType(type).getAtomicUnqualifiedType();
  return (type->isCharType() ? QualType(context_->CharTy) : type).getCanonicalType().getTypePtr();
}

std::int64_t PrototypeReader::sizeOf(QualType type) const {
  const bool known = !type->isIncompleteType() && !type->isFunctionType() && type->isConstantSizeType();
  return known ? context_->getTypeSizeInChars(type).getQuantity() : 0;
}

/// A length and a plain `int` are taken for numbers even where they are as wide as a pointer.
bool PrototypeReader::canHoldAddress(QualType type) const {
  if (!type->isIntegerType()) return type->isPointerType() || type->isRecordType();
  const auto* alias = type->getAs<clang::TypedefType>();
  return sizeOf(type) >= sizeOf(context_->VoidPtrTy) &&
         (alias != nullptr ? !alias->getDecl()->getName().ends_with("size_t")
                           : !type->isSpecificBuiltinType(clang::BuiltinType::Int));
}

// The recursion below is bounded: the nesting of a unit is limited before it is lowered.
const PrototypeReader::Layout& PrototypeReader::layoutOf(Key type) {
  const auto [entry, isNew] = layouts_.try_emplace(type);
  Layout& layout = entry->second;
  if (!isNew) return layout;
  layout.parts.insert(type);
  if (type->isPointerType()) layout.pointers[keyOf(type->getPointeeType())] = {{0, sizeOf({type, 0})}};
  if (!type->isRecordType() || type->isIncompleteType()) return layout;
  for (const clang::FieldDecl* field : type->getAsRecordDecl()->getDefinition()->fields()) {
    const Layout& inner = layoutOf(keyOf(field->getType()));
    const auto offset = static_cast<std::int64_t>(context_->getFieldOffset(field) / 8);
    layout.parts.insert(inner.parts.begin(), inner.parts.end());
    for (const auto& [pointee, places] : inner.pointers) {
      if (field->getType()->isArrayType()) {
        layout.pointers[pointee].emplace_back(offset, sizeOf(field->getType()));
      } else {
        for (const auto& [at, size] : places) layout.pointers[pointee].emplace_back(offset + at, size);
      }
    }
  }
  return layout;
}

const llvm::DenseSet<PrototypeReader::Key>& PrototypeReader::typesBehind(Key type) {
  const auto [entry, isNew] = behind_.try_emplace(type);
  llvm::DenseSet<Key>& found = entry->second;
  for (std::vector<Key> open(isNew ? 1 : 0, type); !open.empty();) {
    for (const auto& pointer : layoutOf(pop(open)).pointers) {
      if (found.contains(pointer.first)) continue;
      const llvm::DenseSet<Key>& parts = layoutOf(pointer.first).parts;
      found.insert(parts.begin(), parts.end());
      open.push_back(pointer.first);
    }
  }
  return found;
}

/// Where the parameter is `void *` or `char *`, the type before the casts says more.
PrototypeReader::Key PrototypeReader::pointeeOf(const clang::Expr* argument) const {
  const QualType passed = argument->getType();
  const QualType written = argument->IgnoreParenCasts()->getType();
  const bool wasAddress = written->isPointerType() || written->isArrayType();
  if (!passed->isPointerType())
    return canHoldAddress(passed) || wasAddress ? keyOf(context_->VoidTy) : nullptr;
  const Key declared = keyOf(passed->getPointeeType());
  if (!wasAddress) return declared;
  const Key original = keyOf(written->isArrayType() ? written : written->getPointeeType());
  const bool saysMore = hasAddressesInside({original, 0}) && !hasAddressesInside({declared, 0});
  return saysMore && !declared->isRecordType() ? original : declared;
}

Prototype::Argument PrototypeReader::describe(const clang::Expr* argument, Key pointee) const {
  if (pointee == nullptr) return {.shape = Prototype::Number};
  const QualType type(pointee, 0);
  if (type->isCharType()) return {.shape = Prototype::Text};
  if (type->isIncompleteType() || type->isFunctionType()) return {.shape = Prototype::Untyped};
  const QualType written = argument->IgnoreParenCasts()->getType();
  const bool isFlexible = type->isRecordType() && type->getAsRecordDecl()->hasFlexibleArrayMember();
  const bool keepsType = written->isPointerType() && !written->getPointeeType()->isArrayType() &&
                         keyOf(written->getPointeeType()) == keyOf(argument->getType()->getPointeeType());
  return {.shape = hasAddressesInside(type) ? Prototype::Typed : Prototype::Numbers,
          .size = sizeOf(type),
          .isSingle = isAddressOfOne(argument) && keepsType && !isFlexible,
          .isArray = written->isArrayType() || (type->isPointerType() && !isAddressOfOne(argument))};
}

/// Whether a pointer to `wanted` can be made of one to `offered`, without a load.
bool PrototypeReader::fits(Key wanted, Key offered) {
  return wanted->isVoidType() || offered->isVoidType() || layoutOf(offered).parts.contains(wanted) ||
         (offered->isRecordType() && layoutOf(wanted).parts.contains(offered));
}

Prototype::Origins PrototypeReader::originsOfResult(QualType type, const std::vector<Key>& pointees) {
  const Key anything = keyOf(context_->VoidTy);
  const Key wanted = type->isPointerType() ? keyOf(type->getPointeeType()) : anything;
  Prototype::Origins origins;
  for (std::uint32_t index = 0; index < pointees.size(); ++index) {
    const Key offered = pointees[index];
    if (!canHoldAddress(type)) {
      // A number may be a handle that the callee was given.
      if (offered == nullptr || offered == anything) origins.direct.push_back(index);
      continue;
    }
    // A type that the callee alone knows may be a view of any other.
    const bool isAny = wanted->isIncompleteType() || offered == nullptr || offered->isIncompleteType();
    if (isAny || fits(wanted, offered)) origins.direct.push_back(index);
    if (isAny || llvm::any_of(typesBehind(offered),
                              [&](Key behind) { return behind == wanted || behind->isIncompleteType(); }))
      origins.indirect.push_back(index);
  }
  return origins;
}

std::vector<Prototype::Pointers> PrototypeReader::pointersIn(std::uint32_t holder,
                                                             const std::vector<Key>& pointees) {
  std::vector<Prototype::Pointers> all;
  for (const auto& [wanted, places] : layoutOf(pointees[holder]).pointers) {
    Prototype::Origins origins;
    for (std::uint32_t index = 0; index < pointees.size(); ++index) {
      const Key offered = pointees[index];
      if (index == holder) {
        // Only the links of a list or tree are taken to be set from what the holder leads to already.
        if (!typesBehind(wanted).contains(wanted)) continue;
        if (fits(wanted, offered)) origins.direct.push_back(index);
        origins.indirect.push_back(index);
      } else if (offered != nullptr) {
        if (fits(wanted, offered)) origins.direct.push_back(index);
        if (offered->isIncompleteType() || wanted->isVoidType() || typesBehind(offered).contains(wanted))
          origins.indirect.push_back(index);
      }
    }
    const bool advance = wanted->isArithmeticType() || wanted->isVoidType();
    if (advance || places.size() > 1 || !origins.direct.empty() || !origins.indirect.empty())
      all.push_back({places, std::move(origins), advance});
  }
  return all;
}

Prototype PrototypeReader::read(const clang::CallExpr* call,
                                const std::vector<const clang::Expr*>& arguments) {
  const clang::FunctionDecl* callee = call->getDirectCallee();
  Prototype prototype{.allocates =
                          callee != nullptr && callee->getMostRecentDecl()->hasAttr<clang::RestrictAttr>()};
  std::vector<Key> pointees;
  for (const clang::Expr* argument : arguments)
    prototype.arguments.push_back(describe(argument, pointees.emplace_back(pointeeOf(argument))));
  for (std::uint32_t index = 0; index < arguments.size(); ++index) {
    if (prototype.arguments[index].shape == Prototype::Typed)
      prototype.arguments[index].pointers = pointersIn(index, pointees);
  }
  prototype.returnsAddress = canHoldAddress(call->getType());
  if (!prototype.allocates && !call->getType()->isVoidType())
    prototype.result = originsOfResult(call->getType(), pointees);
  return prototype;
}

}  // namespace weft::frontend
