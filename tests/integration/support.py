import pandas as pd

from unripple.api.problems import ProblemType

LONGEST_PROBLEM = 4000


def as_csv(rows, units):
    frame = pd.DataFrame(rows, columns=units, index=[f"s{number + 1}" for number in range(len(rows))])
    return frame.to_csv(index_label="sample").encode()


def problem(response, status=422):
    """The detail of a well-formed problem."""
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    assert len(response.content) < LONGEST_PROBLEM
    body = response.json()
    assert body["status"] == status
    assert body["type"] in {kind.uri for kind in ProblemType}
    return body["detail"]


def top_units(detection):
    return [[result["targets"][0]["unit"]] for result in detection["results"]]
