"""Random programs whose tests are correlated, which is where pruning by path conditions goes wrong."""
from __future__ import annotations

from plain_programs import Generator


class GuardedGenerator(Generator):
    """Most tests look at two settings, or at copies and flags made from them."""

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        optional = ["pointer", "call", "call", "goto", "while", "switch", "for", "for", "return", "lock"]
        self.kinds = ["assign"] * 2 + ["if"] * 4 + ["guarded"] * 5 + ["setting", "flag", "element"]
        self.kinds += self.random.sample(optional, 3)
        self.changing: list[str] = self.random.choice([[], ["k"], ["k", "copy"], ["k", "copy", "mode"]])

    def test(self) -> str:
        pick = self.random.choice
        if self.random.random() < 0.15:
            return super().test()
        subject = pick(["mode", "mode", "mode", "copy", "k", "flag", "(mode ^ k)", "twice(mode)", "i0"])
        simple = f"{subject} {pick(['== 0', '!= 0', '== 1', '> 1', '<= 1', '== copy'])}"
        return pick([simple] * 4 + [f"{simple} && flag == 0", f"!({simple}) || p == &a"])

    def other(self, kind: str, depth: int, in_loop: bool) -> list[str]:
        pick = self.random.choice
        if kind == "guarded":
            return [f"if ({self.test()})", f"  {self.place()} = {self.value()};"]
        if kind == "setting" and self.changing:
            return [f"{pick(self.changing)} = {pick(['mode', 'input() & 3', '(mode + 1) & 3', '1'])};"]
        if kind == "flag":
            return [f"if ({self.test()})", f"  flag = {pick('011')};"]
        if kind == "element":
            index = ["mode & 1", "~mode & 1", "k & 1", "0", "1"]
            return [f"row[{pick(index)}] = {self.value()};", f"{self.place()} = row[{pick(index)}];"]
        return []

    def program(self) -> str:
        text = super().program()
        text = text.replace("sem_t go;", "sem_t go;\nint mode, copy, flag;\nint twice(int v) { return v * 2 & 3; }")
        text = text.replace("  sem_init(&go, 0, 0);", "  mode = input() & 3;\n  copy = mode;")
        if self.random.random() < 0.5:  # without threads, far more is known of each value
            lines = [line for line in text.splitlines(keepends=True) if "pthread_join" not in line]
            text = "".join(lines).replace("pthread_create(&t[0], 0, one, 0)", "one(0)")
            for name in ("one", "two"):
                text = text.replace(f"pthread_create(&t[1], 0, {name}, 0)", f"{name}(0)")
        return text
