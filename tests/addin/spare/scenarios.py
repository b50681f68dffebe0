"""What may befall a spare. `test_spare.py` runs each here, and `tests/windows` under Wine."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from pn_excel.addin import install
from pn_excel.addin.spare import control, records
from pn_excel.addin.spare.channel import CLICK, HERE, READY, Channel
from pn_excel.addin.spare.system import system
from tests.addin.spare.rig import (
    PATIENCE,
    ends,
    eventually,
    freeze,
    is_running,
    kill,
    rig_for,
)

SHORT_PATIENCE = 0.2  # for a spare that will never answer


def is_done_afresh(rig, code, spare):
    """The click has worked, once and not in the spare, and has left nothing to read."""
    (worker,) = rig.workers()
    assert (code, rig.text("stderr")) == (0, "") and worker != spare
    assert not (rig.folder / "pn_excel-error.log").exists() and not rig.reached("alert")
    return ends(spare)


def two_excels_have_a_spare_each_for_one_click(rig):
    one, other = rig.excel(), rig.excel()
    assert one.click() == 0
    first = one.loaded_spare()
    assert other.spare() is None and other.click() == 0
    others = other.loaded_spare()
    assert rig.reached("connect") == rig.workers(), "a waiting spare leaves Excel alone"

    assert one.click(window=1) == 0
    assert rig.workers()[2:] == [first] and ends(first)
    second = one.loaded_spare()
    assert second not in (first, others) and other.spare().pid == others

    one.close()
    assert ends(second) and is_running(others)
    other.close()
    assert ends(others) and os.listdir(records.folder()) == []


def killed_while_loading(rig):
    excel = rig.excel()
    rig.put("pause-load")
    excel.start_spare()
    kill(spare := rig.paused_at("load"))
    assert is_done_afresh(rig, excel.click(), spare)


def killed_while_waiting(rig):
    excel = rig.excel()
    kill(spare := excel.new_spare())
    assert is_done_afresh(rig, excel.click(), spare)
    assert excel.loaded_spare() != spare


def killed_while_connecting(rig):
    excel = rig.excel()
    excel.start_spare()
    eventually(excel.spare)
    rig.put("pause-Language")
    click = excel.begin_click()
    spare = rig.paused_at("Language")
    assert spare == excel.spare().pid
    kill(spare)
    assert is_done_afresh(rig, click.wait(PATIENCE), spare)


def killed_while_working_is_reported_and_not_repeated(rig):
    excel = rig.excel()
    excel.start_spare()
    spare = eventually(excel.spare).pid
    rig.put("pause-OpenAsNew")
    click = excel.begin_click()
    kill(rig.paused_at("OpenAsNew"))
    assert (click.wait(PATIENCE), rig.workers()) == (1, [spare])
    assert "in the middle of its work" in rig.text("stderr")
    assert excel.click() == 0 and len(rig.workers()) == 2


def a_killed_messenger_takes_the_working_spare_with_it(rig):
    excel = rig.excel()
    excel.start_spare()
    spare = eventually(excel.spare).pid
    rig.put("pause-OpenAsNew")
    click = excel.begin_click()
    assert rig.paused_at("OpenAsNew") == spare
    click.kill()
    assert ends(spare) and not rig.reached("ExpectEnd")


def a_spare_that_is_never_told_to_go_does_nothing(rig):
    excel = rig.excel()
    spare = excel.new_spare()
    *_, vba, caller = excel.command("")
    messenger = rig.installed / "pn_excel" / "addin" / "spare" / "messenger.py"
    channel = Channel(system.connect(excel.spare().address))
    channel.send(CLICK, ascii((sys.executable, str(messenger))), f"{vba} {caller}", "new_plan")
    assert [channel.receive(PATIENCE), channel.receive(PATIENCE)] == [[HERE], [READY]]
    channel.close()
    assert ends(spare) and rig.workers() == []


def frozen_while_waiting(rig):
    excel = rig.excel()
    freeze(spare := excel.new_spare())
    assert is_done_afresh(rig, excel.click(patience=SHORT_PATIENCE), spare)
    assert excel.loaded_spare() != spare


def hung_while_loading(rig):
    excel = rig.excel()
    rig.put("pause-load")
    excel.start_spare()
    spare = rig.paused_at("load")
    assert is_done_afresh(rig, excel.click(patience=SHORT_PATIENCE), spare)


def unable_to_reach_excel(rig):
    excel = rig.excel()
    spare = excel.new_spare()
    rig.put("fail-connect")
    assert is_done_afresh(rig, excel.click(), spare)
    assert rig.reached("connect")[0] == spare


def a_failure_that_excel_cannot_show_reaches_the_add_in(rig):
    excel = rig.excel()
    spare = excel.new_spare()
    rig.put("fail-OpenAsNew")
    rig.put("fail-alert")
    assert (excel.click(), rig.workers()) == (1, [spare])
    assert "no alert" in rig.text("stderr") and "no OpenAsNew" in rig.text("pn_excel-error.log")


def our_code_is_replaced_while_it_waits(rig):
    excel = rig.excel()
    spare = excel.new_spare()
    with open(rig.installed / "pn_excel" / "commands" / "show_help.py", "a") as source:
        source.write("\n# newer\n")
    assert is_done_afresh(rig, excel.click(), spare)


def pip_installs_a_library_while_it_waits(rig):
    excel = rig.excel()
    spare = excel.new_spare()
    with tempfile.TemporaryDirectory(".dist-info", dir=rig.installed):
        assert ends(spare) and os.listdir(records.folder()) == []


def an_add_in_of_another_release_is_still_named(rig):
    excel = rig.excel()
    spare = excel.new_spare()
    assert excel.click(vba="older") == 0 and "another release" in rig.text("alert")
    assert ends(spare) and rig.workers() == []


def it_ends_after_half_an_hour(rig):
    spare = rig.excel().new_spare()
    rig.put("clock", str(20 * 60))
    time.sleep(1)  # a chance to end too soon
    assert is_running(spare)
    rig.put("clock", str(30 * 60))
    assert ends(spare)


def of_many_that_start_at_once_one_stays(rig):
    excel = rig.excel()
    records.make_folder()
    printing = (
        "from pn_excel.addin.spare.stamps import *; print(libraries_stamp(), package_stamp())"
    )
    stamped = subprocess.check_output([sys.executable, "-P", "-c", printing], text=True).split()
    line = [sys.executable, "-P", "-m", "pn_excel.addin.spare.waiting", str(excel.pid), *stamped]
    started = [subprocess.Popen(line) for _ in range(4)]
    rig.children += started
    spare = excel.loaded_spare()
    eventually(lambda: [each.poll() for each in started].count(0) == 3)
    assert rig.reached("load") == [spare]


def turned_off_even_a_frozen_one_ends_and_no_other_starts(rig):
    excel = rig.excel()
    excel.start_spare()
    freeze(spare := eventually(excel.spare).pid)
    control.set_spare(False)
    assert ends(spare) and excel.click() == 0
    excel.start_spare()
    assert os.listdir(records.folder()) == ["off"]
    control.set_spare(True)
    excel.start_spare()
    assert eventually(excel.spare)


def one_that_cannot_load_says_why_and_costs_no_click(rig):
    excel = rig.excel()
    rig.put("fail-load")
    excel.start_spare()
    assert eventually(control.last_failure) == "RuntimeError: no load"
    (spare,) = rig.reached("load")
    assert ends(spare) and is_done_afresh(rig, excel.click(), spare)
    assert excel.loaded_spare() and control.last_failure() is None


USUAL = (
    two_excels_have_a_spare_each_for_one_click,
    killed_while_connecting,
    killed_while_working_is_reported_and_not_repeated,
    a_killed_messenger_takes_the_working_spare_with_it,
    hung_while_loading,
    our_code_is_replaced_while_it_waits,
    pip_installs_a_library_while_it_waits,
    turned_off_even_a_frozen_one_ends_and_no_other_starts,
)
FURTHER = (
    killed_while_loading,
    killed_while_waiting,
    a_spare_that_is_never_told_to_go_does_nothing,
    frozen_while_waiting,
    unable_to_reach_excel,
    a_failure_that_excel_cannot_show_reaches_the_add_in,
    an_add_in_of_another_release_is_still_named,
    it_ends_after_half_an_hour,
    of_many_that_start_at_once_one_stays,
    one_that_cannot_load_says_why_and_costs_no_click,
)


def run_on_this_installation(scenario):
    """For a Python that has no pytest, and whose pn_excel may be changed."""
    with rig_for(Path(install.__file__).parents[2]) as rig:
        scenario(rig)
