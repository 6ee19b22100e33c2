"""An Excel workbook: the bill of links first, then the summary, weak points and notices."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from netaug.model.results import Audit, Plan, Result, Unprotected
from netaug_adapters import wording
from netaug_adapters.writers.bill import Table, main_table
from netaug_adapters.writers.layers import CUT_SITE_COLUMNS, storable

_LONGEST_TEXT = 32_767
_WIDEST_COLUMN = 70


def save(result: Result, path: Path) -> None:
    sheets = _plan_sheets(result) if isinstance(result, Plan) else _audit_sheets(result)
    sheets["notices"] = [["code", "message"]]
    sheets["notices"] += [[notice.code, notice.message] for notice in result.notices]
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        _fill(book.create_sheet(name), rows)
    book.save(path)


def _plan_sheets(plan: Plan) -> dict[str, Table]:
    unit = wording.exposure_unit(plan)
    bounded = plan.cost_unit if plan.budget is None else f"exposure, {unit}"
    summary: Table = [
        ["item", "value"],
        ["Network", plan.name],
        ["Outcome", wording.outcome(plan)],
        ["Status", plan.status],
        [f"Total ({plan.cost_unit})", plan.cost],
        *([] if plan.budget is None else [[f"Budget ({plan.cost_unit})", plan.budget]]),
        [f"Lower bound ({bounded})", plan.lower_bound],
        ["Gap", wording.share(plan.gap)],
        ["Bridges today", plan.counts.bridges],
        ["Bridges with the plan", plan.counts_after.bridges],
        [f"Exposure today ({unit})", plan.exposure.before],
        [f"Exposure with the plan ({unit})", plan.exposure.after],
    ]
    unprotected = _weak_points(plan.unprotected, plan)
    return {"links": main_table(plan), "summary": summary, "unprotected": unprotected}


def _audit_sheets(audit: Audit) -> dict[str, Table]:
    summary: Table = [
        ["item", "value"],
        ["Network", audit.name],
        ["Sites", audit.counts.sites],
        ["Spans", audit.counts.spans],
        ["Pieces", audit.counts.pieces],
        ["Connectivity", audit.connectivity],
        ["Bridges", audit.counts.bridges],
        [f"Exposure ({wording.exposure_unit(audit)})", audit.exposure],
    ]
    sites: Table = [list(CUT_SITE_COLUMNS)]
    sites += [[getattr(site, key) for key in CUT_SITE_COLUMNS] for site in audit.cut_sites]
    sheets = {"bridges": main_table(audit), "cut_sites": sites, "summary": summary}
    if not audit.target.is_plain:
        summary.append(["Outcome", wording.state(audit)])
        sheets["unprotected"] = _weak_points(audit.weak_points, audit)
    return sheets


def _weak_points(cuts: Sequence[Unprotected], result: Result) -> Table:
    rows: Table = [["weak_point", "reason"]]
    return rows + [[wording.weak_label(cut, result.network), cut.reason] for cut in cuts]


def _fill(sheet: Any, rows: Table) -> None:
    for number, column in enumerate(zip(*rows[:1000], strict=True), 1):
        texts = (wording.figure(cell) if isinstance(cell, float) else str(cell) for cell in column)
        width = min(max(map(len, texts)) + 3, _WIDEST_COLUMN)
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.freeze_panes = "A2"
    header = [_cell(sheet, title) for title in rows[0]]
    for cell in header:
        cell.font, cell.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", "2B3440")
    sheet.append(header)
    for row in rows[1:]:
        sheet.append([_cell(sheet, value) for value in row])


def _cell(sheet: Any, value: object) -> Any:
    if isinstance(value, str):
        cell = WriteOnlyCell(sheet, storable(value)[:_LONGEST_TEXT])
        # openpyxl takes "=..." for a formula. The format keeps it text when the cell is edited.
        cell.data_type, cell.number_format = "s", "@"
        return cell
    cell = WriteOnlyCell(sheet, value)
    if isinstance(value, float):
        cell.number_format = "#,##0.00"
    return cell
