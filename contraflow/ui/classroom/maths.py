"""The paper's program, typeset, and where its text had to be corrected."""

import streamlit as st

from .parts import picture_and_words

_PROGRAM = (
    (25, r"\min\ \psi_2 = Q\,\omega + \textstyle\sum \tau_{ij}\,\xi_{ij}", "the quickest time"),
    (
        26,
        r"\textstyle\sum_j y_{ij} - \sum_j y_{ji} = [i = d] - [i = s]",
        "$y$ leads from depot to source",
    ),
    (27, r"y_{ij} = 0 \ \text{ if } u_{ij} = 0", "over arcs with capacity"),
    (
        28,
        r"\textstyle\sum_j \xi_{ij} - \sum_j \xi_{ji} = [i = s] - [i = t]",
        r"$\xi$ is one unit of flow",
    ),
    (29, r"0 \le \xi_{ij} \le \zeta_{ij}\,u_{ij} + \zeta_{ji}\,u_{ji}", "on the lanes not saved"),
    (30, r"0 \le \zeta_{ij} \le \omega", r"these two make"),
    (31, r"\omega - y_{ij} \le \zeta_{ij} \le 1 - y_{ij}", r"$\zeta_{ij} = (1 - y_{ij})\,\omega$"),
    (32, r"\psi_1 = \textstyle\sum \tau_{ij}\,y_{ij} \le \varepsilon", "the path is short enough"),
    (33, r"y_{ij} \in \{0, 1\}", "an arc is saved or not"),
)
_NOTATION = r"""
Dividing by the flow's value $v$ makes the objective linear: $\omega = 1/v$ and $\xi = x/v$. A bracket is 1 if
its condition holds, else 0. The .lp file has one $\xi$ for each direction of each arc, so that it also
covers parallel arcs and unequal times.
"""
_CORRECTIONS = r"""
1. **Step 2d** removes the new solution when two times are equal. The new one has the shorter path, so the
   previous one must go.
2. **(30) and (31)** hold only if $\omega \le 1$, and the printed (27), $y_{ij} \le u_{ij}$, bars capacities
   below 1. We rescale capacities and $Q$, and bar only arcs with no capacity.
3. **(26)** lets $y$ hold cycles beside the path. We take out the simple path before measuring it.
4. **Algorithm 1, step 4, and Theorem 4** mix up their indices. Arc $(i, j)$ is reversed when
   $x_{ji} > u_{ji}$.
5. **The step $\varepsilon - 1$** needs whole-number times. We scale decimal times by a power of ten first.
"""


def model_and_corrections() -> None:
    model, corrections = picture_and_words("maths")
    with model:
        st.subheader("The MILP", anchor=False)
        rows = "\n".join(f"| ({label}) | ${formula}$ | {meaning} |" for label, formula, meaning in _PROGRAM)
        st.markdown(f"| | | |\n|---|---|---|\n{rows}")
        st.markdown(_NOTATION)
    with corrections:
        st.subheader("Where the paper's text had to be corrected", anchor=False)
        st.markdown(_CORRECTIONS)
