"""A remote worker. With OFFPEAK_WORK_TOKEN set: python3 worker.py URL QUEUE [TAG...]"""
import json, os, socket, sys, time, urllib.error, urllib.parse, urllib.request
from concurrent.futures import ThreadPoolExecutor, wait

URL, QUEUE, *TAGS = sys.argv[1:]
HEADERS = {"Authorization": "Bearer " + os.environ["OFFPEAK_WORK_TOKEN"], "Content-Type": "application/json"}


def run(data):
    """Put your work here. What it returns is the task's result."""
    time.sleep(data.get("seconds", 0))
    return {"words": len(data["text"].split())}


def post(path, body):
    """Tries until the server answers. None if the claim was taken back."""
    request = urllib.request.Request(f"{URL.rstrip('/')}/api/{path}", json.dumps(body).encode(), HEADERS)
    while True:
        try:
            with urllib.request.urlopen(request, timeout=60) as response:
                return json.load(response)
        except urllib.error.HTTPError as error:
            if error.code == 409 and path.startswith("claims/"):
                return None
            if error.code < 500:
                sys.exit(error.read().decode())
        except OSError as error:
            print(error, file=sys.stderr)
        time.sleep(1)


ask = {"max": 1, "waitSeconds": 30, "tags": TAGS, "worker": f"{socket.gethostname()}:{os.getpid()}"}
with ThreadPoolExecutor(1) as pool:
    while True:
        work = post(f"task-types/{urllib.parse.quote(QUEUE)}/claims", ask)
        for task in work["tasks"]:
            claim, running = f"claims/{work['claim']}", pool.submit(run, task["data"])
            while not wait([running], work["leaseSeconds"] / 3).done:
                post(claim, {})  # Renews the lease. Work that can stop early should heed the answer's "cancelled".
            if error := running.exception():
                outcome = {"outcome": "error", "message": repr(error)}
            else:
                outcome = {"outcome": "succeeded", "result": running.result()}
            post(claim, {"results": [{"id": task["id"], **outcome}]})
