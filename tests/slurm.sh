#!/usr/bin/env bash
# Runs a sweep through a private Slurm on loopback, kills and requeues one task, and compares with a local run.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
denovo=$root/target/release/denovo
python=$root/target/venv/test/bin/python
work=$(mktemp -d)
export SLURM_CONF=$work/slurm.conf PATH=$PATH:/usr/sbin
daemons=()

finish() {
    status=$?
    if [ "$status" != 0 ]; then tail -n 15 "$work"/*.log "$work"/run*/slurm/*.log >&2 || true; fi
    timeout 10 scancel --user "$(id -un)" 2>/dev/null || true
    if [ ${#daemons[@]} != 0 ]; then kill "${daemons[@]}" 2>/dev/null || true; fi
    wait
    rm -rf "$work"
    exit "$status"
}
trap finish EXIT

wait_until() {
    local deadline=$((SECONDS + 180))
    until "$@"; do
        if [ $SECONDS -gt $deadline ]; then
            echo "slurm: gave up waiting for: $*" >&2
            return 1
        fi
        sleep 0.1
    done
}

free_port() { "$python" -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])'; }
node_is_idle() { [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]; }
queue_is_empty() { [ -z "$(squeue --noheader)" ]; }
task_has_worked() { [ -f "$journal" ] && [ "$(wc -l <"$journal")" -gt 20 ]; }
task_is_pending() { [ "$(squeue --noheader --format=%T --jobs "$task")" = PENDING ]; }

chmod 755 "$work"
mkdir "$work/state" "$work/spool"
(umask 077 && head -c 1024 /dev/urandom >"$work/munge.key")
cat >"$SLURM_CONF" <<CONF
ClusterName=denovo
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmctldPort=$(free_port)
SlurmdPort=$(free_port)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=node NodeHostname=$(hostname -s) NodeAddr=127.0.0.1 CPUs=2
PartitionName=test Nodes=node Default=YES
CONF

munged --foreground --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
    --pid-file "$work/munged.pid" --seed-file "$work/munge.seed" >"$work/munged.log" 2>&1 &
daemons+=($!)
wait_until test -S "$work/munge.socket"
slurmctld -D >"$work/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D -N node >"$work/slurmd.log" 2>&1 &
daemons+=($!)
wait_until node_is_idle

cd "$work"
out="run 100%j"
grid=("$root/data/souvenirs-open.toml" --budgets 80000:140000:1000 --weight-steps 20)
submitted=$("$denovo" slurm "${grid[@]}" --shards 3 --out "$out" --submit --json)
task=$("$python" -c 'import json, sys; print(json.loads(sys.argv[1])["array_job"])' "$submitted")_1
journal=$out/shards/1/journal.jsonl

wait_until task_has_worked
echo "slurm: killing and requeueing task $task"
# Frozen first, the task can neither save on the requeue's SIGTERM nor end before the requeue.
victim=$(scontrol listpids "$(squeue --noheader --format=%A --jobs "$task")" | awk 'NR > 1 { print $1 }' |
    while read -r pid; do if [ "$(cat "/proc/$pid/comm")" = denovo ]; then echo "$pid"; fi; done)
kill -STOP "$victim"
scontrol requeue "$task"
kill -KILL "$victim" 2>/dev/null || true
wait_until task_is_pending
# Slurm holds a requeued job back for two minutes.
scontrol update JobId="$task" StartTime=now
wait_until queue_is_empty

grep "came from earlier work" "$out/slurm/shard-1.log"
"$denovo" sweep "${grid[@]}" --out local >/dev/null
"$python" - "$out" <<'PYTHON'
import json, pathlib, sys
import polars as pl
from polars.testing import assert_frame_equal

cluster = pathlib.Path(sys.argv[1])
assert json.loads((cluster / "run.json").read_text())["finished"]
for table in ("results", "production", "purchases", "ideals"):
    assert_frame_equal(*(pl.read_parquet(f"{run}/{table}.parquet").drop("proof", strict=False) for run in (cluster, "local")))
PYTHON
echo "slurm: passed; the merged run equals the local one"
