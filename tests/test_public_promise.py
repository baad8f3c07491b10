"""What scripts may rely on from each release. A later one only adds to these lists."""

import inspect

import click
import pytest

import rfix
from rfix.cli.main import command

# Positional parameters, then * and the keywords.
FUNCTIONS = {
    "cabrillo_to_adif": """cabrillo * logs contest format definition call_column power rst_sent
        rst_rcvd phone_mode digital_mode comment fields legacy tolerance exact
        time_offset""",
    "check_cabrillo": "cabrillo * contest format definition cty call_column",
    "contest_names": "",
    "export_cabrillo": """log * format definition call sent headers cabrillo_version score cty
        date""",
    "fix_adif": """logs adif * power rst_sent rst_rcvd no_rst fields overwrite tolerance
        exact time_offset""",
    "fix_batch": """paths * output power fields tolerance exact time_offset merge logbook
        rst_sent rst_rcvd no_rst phone_mode digital_mode overwrite answers fill""",
    "fix_cabrillo": "logs cabrillo * overwrite tolerance exact time_offset call_column",
    "import_cabrillo": "cabrillo * to contest format definition call_column digital_mode cty qtc",
    "score_cabrillo": "cabrillo * cty contest format definition call_column",
}
CLASSES = {
    "BatchFile": """file what is_entry contest station date partners qsos fixed
        already_right left new_in_logbook remark output missing""",
    "BatchResult": "files rows problems summary questions",
    "CheckResult": "problems summary points passed",
    "ImportResult": "data problems summary file_name qtc_files",
    "OptionError": "",
    "Problem": "file line kind message level",
    "QsoOutcome": """line utc call band mode outcome old_frequency new_frequency source_file
        source_line other_changes""",
    "QsoScore": "line utc call band mode points new_multipliers why_nothing",
    "Question": "id kind date contest station qsos question choices default answer",
    "RepairResult": "data problems summary counts outcomes",
    "Result": "data problems summary",
    "RfixError": "",
    "ScoreResult": """score claimed contest call country_file unchecked factor rows total
        problems summary qsos""",
    "ScoreRow": "band mode qsos dupes qtcs points multipliers",
}
EVERY_COMMAND = "-o --output -q --quiet -v --verbose --strict --version"
COMMANDS = {
    "cbrfrfix": """--in-place --dry-run --report --overwrite --tolerance --exact
        --time-offset --call-column""",
    "adifrfix": """--in-place --dry-run --report --overwrite --tolerance --exact
        --time-offset --power --rst-sent --rst-rcvd --set --no-rst""",
    "cbr2adif": """--power --rst-sent --rst-rcvd --set --phone-mode --digital-mode
        --comment --legacy --contest --format --definition --call-column --log
        --tolerance --exact --time-offset""",
    "batch": """--dry-run --power --set --tolerance --exact --time-offset --logbook --rst-sent
        --rst-rcvd --no-rst --phone-mode --digital-mode --overwrite --ask --fill""",
    "export": """--format --definition --call --sent --header --cabrillo-version --score
        --cty""",
    "import": "--to --digital-mode --contest --format --definition --call-column --cty",
    "check": "--contest --format --definition --call-column --cty",
    "score": "--cty --contest --format --definition --call-column --json",
    "contests": "",
}
REPAIR_REPORT = """line utc call band mode outcome old_frequency new_frequency source_file
    source_line other_changes"""
BATCH_REPORT = """file what contest station date partners qsos fixed already_right left
    new_in_logbook remark output sha256 missing"""


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_takes_what_it_took(name):
    positional, _, keywords = (part.split() for part in FUNCTIONS[name].partition("*"))
    parameters = inspect.signature(getattr(rfix, name)).parameters
    assert list(parameters)[: len(positional)] == positional
    assert set(keywords) <= set(parameters)
    added = set(parameters) - {*positional, *keywords}
    assert all(parameters[each].default is not inspect.Parameter.empty for each in added)


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_has_what_it_had(name):
    kind = getattr(rfix, name)
    assert set(CLASSES[name].split()) <= {*dir(kind), *getattr(kind, "__dataclass_fields__", ())}


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_has_its_flags(name):
    parameters = command.get_command(click.Context(command), name).params
    flags = {flag for parameter in parameters for flag in parameter.opts}
    assert set(f"{EVERY_COMMAND} {COMMANDS[name]}".split()) <= flags


@pytest.mark.parametrize(
    ("arguments", "report", "columns"),
    [
        ("cbrfrfix LOG.DAT band-only.cbr --report r.csv", "r.csv", REPAIR_REPORT.split()),
        ("batch . -o out", "out/report.csv", BATCH_REPORT.split()),
        ("batch . -o out", "out/changes.csv", [*REPAIR_REPORT.split(), "file"]),
        ("batch . -o out", "out/messages.csv", CLASSES["Problem"].split()),
        ("batch . -o out", "out/questions.csv", CLASSES["Question"].split()),
    ],
)
def test_new_columns_go_last(rfix_cli, naqp, arguments, report, columns):
    rfix_cli(*arguments.split())
    heading = (naqp / report).read_text("utf-8-sig").splitlines()[0]
    assert heading.split(",")[: len(columns)] == columns
