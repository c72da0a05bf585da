"""The models against the real C library: a reduction prints what the original does."""
import unittest
from pathlib import Path

from support import OBSERVE, CommandTest

HEADERS = ("arpa/inet dirent errno fcntl fenv ftw getopt glob libgen malloc math mqueue poll pthread pwd regex search semaphore "
           "setjmp signal stdarg stdio stdlib string sys/epoll sys/eventfd sys/ioctl sys/mman sys/msg sys/resource sys/sem "
           "sys/shm sys/socket sys/stat sys/uio threads time unistd").split()
PRELUDE = ("#define _GNU_SOURCE\n" + "".join(f"#include <{name}.h>\n" for name in HEADERS)
           + "void observe(int);\nchar a[32], b[32];\nint n, v[2], idle;\nsize_t size;\n"
           + "struct row { int value, key; } rows[2];\n")


class Library(CommandTest):
    def test_calls(self):
        self.execute("gcc", "-c", self.write("observe.c", OBSERVE))
        for paragraph in Path(__file__).with_name("library_calls.txt").read_text().split("\n\n")[1:]:
            with self.subTest(paragraph):
                before, _, body = paragraph.rpartition("--\n")
                self.write("a.c", f"{PRELUDE}{before}\nint main(void) {{\nidle = 1;\n{body}\n}}\n")
                self.weft("reduce", "a.c", "--call", "observe", "-o", "b.c")
                self.assertNotIn("idle = 1", self.read("b.c"))
                printed = self.run_alone("a.c")
                self.assertNotEqual(printed, "")
                self.assertEqual(self.run_alone("b.c"), printed)

    def run_alone(self, source):
        """In a folder that no earlier run has left files in."""
        self.execute("gcc", "-w", "-fno-builtin", source, "observe.o", "-lm", "-o", "program")
        return self.execute("sh", "-c", 'cd "$(mktemp -d ./runXXXXXX)" && exec timeout 5 ../program').stdout.decode()


if __name__ == "__main__":
    unittest.main()
