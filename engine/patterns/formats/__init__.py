"""One module per format, each with `recognises(lines)` and `read(lines)`, which gives `Contents` or a `Table`."""

from . import cst, cst_curves, cst_source, feko, grasp_cut, grasp_grid, hfss_ffd, hfss_pairs, stk, table

# In the order in which they are tried: the most distinctive first.
FORMATS = {
    "stk": stk,
    "cst-ffs": cst_source,
    "feko-ffe": feko,
    "grasp-grd": grasp_grid,
    "cst-text": cst,
    "cst-curves": cst_curves,
    "hfss-ffd": hfss_ffd,
    "grasp-cut": grasp_cut,
    "hfss-fields": hfss_pairs,
    "csv": table,
}
