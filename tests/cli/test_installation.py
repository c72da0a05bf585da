import os
import unittest

from support import ROOT, WEFT, CommandTest

BUILD = os.environ["WEFT_BUILD"]


class Installation(CommandTest):
    def check_main_job(self, prefix):
        examples = f"{prefix}/share/doc/weft/examples"
        done = self.execute(f"{prefix}/bin/weft", "reduce", f"{examples}/pipeline.c", "--asserts", "--", "-fopenmp")
        self.assertIn(b"assert(total == 30)", done.stdout)
        self.assertNotIn(b"audits++", done.stdout)
        self.assertTrue((self.folder / prefix / "share/man/man1/weft.1").exists())

    def test_install_and_find_package(self):
        self.execute("cmake", "--install", BUILD, "--prefix", self.folder / "prefix")
        self.check_main_job("prefix")
        self.execute("cmake", "-G", "Ninja", "-S", ROOT / "tests/consumer", "-B", "consumer",
                     f"-DCMAKE_PREFIX_PATH={self.folder / 'prefix'}")
        self.execute("cmake", "--build", "consumer")
        bank = ROOT / "examples/bank.c"
        self.assertEqual(self.execute("consumer/consumer", bank).stdout.decode(), self.weft("reduce", bank, "--asserts"))

    def test_the_debian_package(self):
        self.execute("cpack", "--config", f"{BUILD}/CPackConfig.cmake", "-B", self.folder)
        package = next(self.folder.glob("weft_*.deb"))
        depends = self.execute("dpkg-deb", "--field", package, "Depends").stdout.decode()
        for name in ("libz3", "libtbb", "libclang-common-19-dev"):
            self.assertIn(name, depends)
        self.execute("dpkg-deb", "--extract", package, "root")
        self.check_main_job("root/usr")

    def test_completion(self):
        def complete(words):
            script = (f"source '{ROOT}/packaging/completion.bash'; COMP_WORDS=(weft {words}); "
                      f"COMP_CWORD={len(words.split())}; _weft '{WEFT}'; echo ${{COMPREPLY[@]}}")
            return self.execute("bash", "-c", script).stdout.decode().split()

        self.assertEqual(complete("c"), ["chop", "controls", "clones"])
        self.assertEqual(complete("reduce --pre"), ["--precision", "--preserve"])
        self.assertEqual(complete("slice --precision w"), ["witness"])

    def test_version(self):
        self.assertRegex(self.weft("--version"), r"\d+\.\d+\.\d+")


if __name__ == "__main__":
    unittest.main()
