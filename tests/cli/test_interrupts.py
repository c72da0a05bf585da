"""Ctrl-C ends weft, and leaves no half-written output."""
import signal
import subprocess
import unittest

from support import WEFT, CommandTest

# Its reduction does not fit into a pipe, so weft waits in the middle of writing it.
LONG = "int a;\nint main(void) { a = 1; }\n" + "\n" * 1_000_000


class Interrupts(CommandTest):
    def start(self, pipe):
        """Returns once weft is writing to `pipe`, in whose name $$ is its process number."""
        script = f'mkfifo {pipe}; echo {pipe}; exec "$0" reduce {self.write("a.c", LONG)} --watch a -o out.c'
        process = self.enterContext(subprocess.Popen(["sh", "-c", script, WEFT], cwd=self.folder, stdout=subprocess.PIPE,
                                                     preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)))
        self.addCleanup(process.kill)
        reader = self.enterContext(open(self.folder / process.stdout.readline().decode().strip(), "rb"))
        self.assertEqual(reader.read(6), b"int a;")
        return process, reader

    def test_while_a_file_is_written(self):
        self.write("out.c", "the old output")
        process, reader = self.start("out.c.weft-$$")
        process.send_signal(signal.SIGINT)
        reader.read()
        self.assertEqual(process.wait(60), -signal.SIGINT)
        self.assertEqual(sorted(path.name for path in self.folder.iterdir()), ["a.c", "out.c"])
        self.assertEqual(self.read("out.c"), "the old output")

    def test_while_nobody_reads_a_pipe(self):
        process, _ = self.start("out.c")
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(60), -signal.SIGINT)


if __name__ == "__main__":
    unittest.main()
