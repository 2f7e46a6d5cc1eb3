from su_py.cli import GATHER_KEY, Job, OutputFile, Param, Program
from su_py.cli.program import TMPDIR
from su_py.editor.loading import load
from su_py.editor.saving import TableFile
from su_py.editor.state import Editor
from su_py.editor.window import Window, new_window
from su_py.methods.picking import FEATURES
from su_py.traces.gathers import label
from su_py.traces.spill import temporary_file


def run(job: Job) -> None:
    args = job.args
    job.no_effect(["threads"], "in a window")
    figure, table = new_window(), TableFile(args.table)
    with temporary_file(args.tmpdir) as file:
        dt, gathers = job.dt, ((label(gather, args.key), gather) for gather in job.gathers())
        survey, in_table = load(gathers, file, dt, args.table, args.picks, args.feature)
        table.warn_of_old_spares(args.picks)
        job.console.close()
        editor = Editor(survey, table, in_table, args.feature)
        if job.console.warnings:
            editor.say(f"Warning: {job.console.warnings[-1]}", alarming=True)
        Window(editor, job.console.say).run(figure)


PROGRAM = Program(
    group="VSP",
    summary="edit first breaks in a window",
    details="""
        Shows one gather at a time, with its picks and their errors, the reciprocal times, and the curves of the
        shots on either side. Click or drag to pick, and do so with the right button to delete; the window lists the
        keys. Picks that you set or delete are marked in the table's column manual.

        The editing starts from picks=, else from table= if that exists, else from the header word unscale, else from
        the picker. Closing asks before it drops unsaved work. If the run ends in any other way, the work is left
        beside the table in NAME.unsaved.csv, which picks= takes.
    """,
    params=[
        Param("table", OutputFile, "the table to edit or make: CSV, or pyGIMLi's if it ends in .sgt", required=True),
        Param("picks", str, "another table or .sgt file to start from", unset="table=, else the headers, else picked"),
        Param(
            "feature",
            str,
            "what to time: auto is the peak in a well, else the onset",
            "auto",
            choices=("auto", *FEATURES),
        ),
        GATHER_KEY.but(default=["fldr", "sx"]),
        TMPDIR,
    ],
    works="gather",
    output="other",
    example="susynrefrac snr=30 | supickedit table=picks.csv",
    reads="tracl fldr tracf trid offset sx sy gx gy scalco gelev selev sdepth scalel ns dt d1 delrt f1 unscale",
)
