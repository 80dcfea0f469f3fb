"""Name the deleted gene in real E. coli expression data.

    python examples/ecoli_knockouts.py [FOLDER]

Downloads the pymodulon 0.2.1 wheel (50 MB, MIT licence) with pip, without installing it. The wheel holds the PRECISE
compendium, measured and labelled by the Systems Biology Research Group at UC San Diego: Sastry et al.,
Nature Communications 10:5536 (2019). With FOLDER, the tables are also saved there, to try on a server.
"""

import argparse
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import pandas as pd

from unripple import NetworkFilter


def download() -> tuple[pd.DataFrame, pd.Series]:
    """log2 TPM as samples × genes, and each sample's strain."""
    with tempfile.TemporaryDirectory() as folder:
        pip = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--only-binary=:all:"]
        subprocess.run([*pip, "--dest", folder, "pymodulon==0.2.1"], check=True)
        with zipfile.ZipFile(next(Path(folder).glob("*.whl"))) as wheel:
            expression, samples, genes = (
                pd.read_csv(wheel.open(f"pymodulon/data/ecoli/{table}.csv"), index_col=0)
                for table in ("log_tpm", "sample_table", "gene_table")
            )
    names = genes["gene_name"].dropna().drop_duplicates(keep=False)
    return expression.rename(index=names).T.rename_axis("sample"), samples["Strain Description"]


def split(expression: pd.DataFrame, strains: pd.Series) -> tuple[pd.DataFrame, pd.DataFrame, pd.Series]:
    """Train on the strains with no listed deletion; test on reference strains that lack exactly one gene."""
    deleted = strains.str.extract(r"(?:MG1655|BW25113) del_(\w+)$")[0].dropna()
    train = expression.loc[strains.index[~strains.str.contains("del")]]
    return train, expression.loc[deleted.index], deleted.rename("target").rename_axis("sample")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    folder = parser.parse_args().folder

    train, test, deleted = split(*download())
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
        for name, table in (("train.csv.gz", train), ("test.csv.gz", test), ("truth.csv", deleted)):
            table.to_csv(folder / name, float_format="%.5g")

    print(f"Training on {len(train)} samples of {train.shape[1]:,} genes …")
    started = time.perf_counter()
    model = NetworkFilter().fit(train)
    print(f"That took {time.perf_counter() - started:.0f} s. Of {len(test)} knockouts, the deleted gene comes:")
    for method in ("zscore", "phi", "combined"):
        scores = pd.DataFrame(model.set_params(method=method).decision_function(test), test.index, test.columns)
        ranks = scores.abs().rank(axis=1, ascending=False)
        found = pd.Series([ranks.loc[sample, gene] for sample, gene in deleted.items()])
        print(f"  {method:9} first in {(found == 1).mean():.0%}, among the first ten in {(found <= 10).mean():.0%}")


if __name__ == "__main__":
    main()
