"""A linear program, built from whole arrays of variables and rows at a time, and solved by HiGHS."""

from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from wuigrid.errors import InputError
from wuigrid.outages.events import Floats

Index = NDArray[np.intp]


class LinearProgram:
    """Variables and rows are named by their indices. After a first solve, changes start from its basis."""

    def __init__(self) -> None:
        self.n_variables = self.n_rows = 0
        self._variable_bounds: list[tuple[Floats, Floats]] = []
        self._row_bounds: list[tuple[Floats, Floats]] = []
        self._entries: list[list[NDArray[Any]]] = []
        self._solver: Any = None

    def variables(self, n: int, lower: ArrayLike = 0.0, upper: ArrayLike = np.inf) -> Index:
        self._variable_bounds.append((np.full(n, lower, float), np.full(n, upper, float)))
        self.n_variables += n
        return np.arange(self.n_variables - n, self.n_variables)

    def rows(self, n: int, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> Index:
        self._row_bounds.append((np.full(n, lower, float), np.full(n, upper, float)))
        self.n_rows += n
        return np.arange(self.n_rows - n, self.n_rows)

    def add(self, rows: ArrayLike, variables: ArrayLike, coefficients: ArrayLike = 1.0) -> None:
        """Add terms to rows. The three are broadcast together, and repeats add up."""
        self._entries.append([np.ravel(part) for part in np.broadcast_arrays(rows, variables, coefficients)])

    def minimise(self, costs: Floats) -> Floats | None:
        """The best values, or None if the rows cannot all be met."""
        solver = self._loaded()
        solver.changeColsCost(self.n_variables, np.arange(self.n_variables, dtype=np.int32), costs)
        solver.run()
        status = solver.getModelStatus()
        if status in (highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kUnboundedOrInfeasible):
            return None
        if status != highspy.HighsModelStatus.kOptimal:
            raise InputError(
                f"hybrid: the solver stopped with the status {solver.modelStatusToString(status)}. That "
                "happens when figures differ by many powers of ten. Check the load and the technologies."
            )
        return np.array(solver.getSolution().col_value)

    def limit_row(self, row: int, upper: float) -> None:
        self._loaded().changeRowBounds(row, -np.inf, upper)

    def _loaded(self) -> Any:
        if self._solver is None:
            rows, variables, values = (np.concatenate(part) for part in zip(*self._entries, strict=True))
            matrix = sparse.csc_array((values, (rows, variables)), shape=(self.n_rows, self.n_variables))
            matrix.eliminate_zeros()
            model = highspy.HighsLp()
            model.num_col_, model.num_row_ = self.n_variables, self.n_rows
            model.col_cost_ = np.zeros(self.n_variables)
            model.col_lower_, model.col_upper_ = map(np.concatenate, zip(*self._variable_bounds, strict=True))
            model.row_lower_, model.row_upper_ = map(np.concatenate, zip(*self._row_bounds, strict=True))
            model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
            model.a_matrix_.value_ = matrix.data
            self._solver = highspy.Highs()
            self._solver.setOptionValue("output_flag", False)
            self._solver.passModel(model)
        return self._solver
