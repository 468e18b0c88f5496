"""One module per format, each with `recognises(lines)` and `read(lines)`."""

from . import cst, feko, grasp_cut, grasp_grid, hfss_ffd, table

# In the order in which they are tried: the most distinctive first.
FORMATS = {
    "feko-ffe": feko,
    "grasp-grd": grasp_grid,
    "cst-text": cst,
    "hfss-ffd": hfss_ffd,
    "grasp-cut": grasp_cut,
    "csv": table,
}
