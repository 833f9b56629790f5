"""Whether learned atoms predict held-out data better than the plain average does."""

from dynconn.io.results import read_table
from support import snakemake
from validation.row import Row, share, typical

STUDIES = {
    "ern-averages": ({}, "electrodes", "Flanker averages (Kappenman et al. 2021)"),
    "uci-erp": ({"channels": "PO8"}, "trials", "Picture matching, at PO8 (Begleiter 1995)"),
}


def rows(data, work):
    studies = {
        name: {"data": {"table": str(data / name / "recordings.tsv")}, "analyses": {"erp": own}}
        for name, (own, _, _) in STUDIES.items()
    }
    tables = [f"results/{name}/erp/held_out.tsv" for name in STUDIES]
    snakemake(work, {"studies": studies}, *tables)
    found = []
    for table, (_, held_out, credit) in zip(tables, STUDIES.values(), strict=True):
        errors = read_table(work / table).pivot_table("error", "subject", "method")
        better = share((errors["learned"] < errors["average"]).sum(), len(errors))
        found.append(
            Row(
                f"Error of the plain average on held-out {held_out}, over conditions",
                credit,
                typical(errors["average"].to_numpy(), " µV"),
                f"Learned atoms (Mahyari 2017) {typical(errors['learned'].to_numpy(), ' µV')}, "
                f"lower in {better} subjects; cosines {typical(errors['dct'].to_numpy(), ' µV')}",
                "Yes",
            )
        )
    return found
