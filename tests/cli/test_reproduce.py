import subprocess
import sys


def reproduce(*arguments, before="", cwd=None):
    program = f"import sys; {before}\nfrom lemniscatic.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", program, "reproduce", *arguments]
    return subprocess.run(command, capture_output=True, text=True, cwd=cwd)


def test_options_reach_snakemake_and_paths_mean_what_they_do_in_the_shell(tmp_path):
    (tmp_path / "my island.csv").write_text("0,0\n1,0\n0,1\n")
    done = reproduce("out", "--dry-run", "--config", "domains=my island.csv", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "figures/domains/my_island/map.pdf" in done.stdout
    assert not (tmp_path / "out/results").exists()


def test_a_misspelt_setting_is_refused(tmp_path):
    done = reproduce(tmp_path, "--dry-run", "--config", "bakend=direct")
    assert done.returncode != 0
    assert "'bakend' was unexpected" in done.stdout + done.stderr


def test_a_missing_extra_is_named(tmp_path):
    done = reproduce(tmp_path / "out", before="sys.modules['snakemake'] = None")
    assert done.returncode == 2
    assert "'workflow' extra" in done.stderr
    assert not (tmp_path / "out").exists()
