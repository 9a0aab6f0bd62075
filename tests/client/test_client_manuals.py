"""Help, version, man pages and completion agree with the programs."""

import re
import shlex
import subprocess

import pytest

from support.programs import ROOT, program

COMMANDS = "init run submit estimate sweep status wait result field integral list cancel retry delete".split()


def output_of(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=True, **options)
    assert done.stderr == ""
    return done.stdout


def options_in(text):
    return set(re.findall(r"(?<![\w-])--[a-z][a-z-]*", text))


def all_help(name):
    topics = COMMANDS if name == "boltz" else []
    return output_of(program(name), "--help") + "".join(output_of(program(name), "help", topic) for topic in topics)


@pytest.mark.parametrize("name", ["boltz", "boltzd", "boltz-solve"])
def test_man_page_has_exactly_the_options(name):
    page = output_of("groff", "-man", "-ww", "-Tascii", "-P-cbou", "-rHY=0", "-rLL=200n", ROOT / f"deploy/man/{name}.1")
    assert options_in(page) == options_in(all_help(name))
    version = re.search(r"project\(boltzd VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[1]
    assert output_of(program(name), "--version") == f"{name} {version}\n"


def test_client_page_has_every_option():
    assert options_in((ROOT / "docs/client.md").read_text()) == options_in(all_help("boltz"))


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples(command):
    text = output_of(program("boltz"), command, "--help")
    assert f"boltz {command}" in text.split("Examples:")[1]
    assert f"\n  {command} " in output_of(program("boltz"), "-h")


def complete(boltz, line):
    """What Tab offers at the end of the line, with the words split as bash splits them."""
    previous, current = re.findall(r"[:=]|[^ :=]+|(?<=[ =])$", line)[-2:]
    script = f"""source {shlex.quote(str(ROOT / 'deploy/boltz.bash'))}
        COMP_LINE=$1 COMP_POINT=${{#1}}; _boltz "${{@:2}}"; echo "${{COMPREPLY[@]}}" """
    return output_of("bash", "-c", script, "bash", line, program("boltz"), current, previous, cwd=boltz.folder,
                     env=boltz.env).split()


def test_completion(boltz, daemon, finished):
    assert sorted(complete(boltz, "boltz ")) == sorted(COMMANDS + ["help"])
    assert complete(boltz, "boltz run j") == complete(boltz, "boltz run x --data=j") == ["job.json"]
    assert complete(boltz, "boltz field 1 --ma") == ["--max", "--marginal"]
    assert complete(boltz, "boltz list --ma") == complete(boltz, "boltz run --set ") == []
    assert complete(boltz, "boltz list --state s") == ["succeeded"]
    assert complete(boltz, f"boltz status {finished[:2]}") == [finished]
    boltz.env["BOLTZ_URL"] = "not a url"
    assert complete(boltz, f"boltz --url {daemon.url} result ") == [finished, "last"]
    assert complete(boltz, "boltz init two") == ["two-beams"]
