#!/usr/bin/env bash
# Starts a one-node Slurm on loopback, builds a sharded study through it with one job made to fail
# once, compares the results with those of a local build, and stops it. All is in a scratch folder.
# It needs root, and: apt-get install --no-install-recommends slurmctld slurmd slurm-client munge
set -euo pipefail

bin=$(cd "$(dirname "$0")/../.." && pwd)/.venv/bin
PATH=$PATH:/usr/sbin
for tool in munged slurmctld slurmd sbatch; do
  command -v $tool >/dev/null || { echo "$tool is missing; see the top of $0" >&2; exit 2; }
done
work=$(mktemp -d)
chmod 755 "$work"
daemons=()
stop() {
  [ ${#daemons[@]} -lt 3 ] || scancel --me || true
  kill "${daemons[@]}" 2>/dev/null || true
  wait
  rm -rf "$work"
}
trap stop EXIT
cd "$work"

free_port() { "$bin/python" -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])'; }
host=$(hostname -s)
cat > slurm.conf <<CONF
ClusterName=doublings
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$(free_port)
SlurmdPort=$(free_port)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket=$work/munge.socket
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
MinJobAge=86400
NodeName=$host NodeAddr=127.0.0.1 CPUs=4 RealMemory=16000
PartitionName=main Nodes=ALL Default=YES State=UP
CONF
export SLURM_CONF=$work/slurm.conf

# Snakemake's plugin drops SLURM_CONF, so each of Slurm's commands is given it again.
mkdir state spool wrappers
for tool in sbatch squeue srun scancel scontrol sinfo sacct sacctmgr; do
  printf '#!/bin/sh\nexport SLURM_CONF=%s\n' "$SLURM_CONF" > wrappers/$tool
  if [ $tool = srun ]; then
    echo "case \"\$*\" in *'fit:shard=1'*) mkdir $work/failed-once 2>/dev/null && exit 1;; esac" >> wrappers/$tool
  fi
  printf 'exec %s "$@"\n' "$(command -v $tool)" >> wrappers/$tool
  chmod +x wrappers/$tool
done
PATH=$work/wrappers:$PATH

(umask 077 && head -c 128 /dev/urandom > munge.key)
munged --foreground --force --socket="$work/munge.socket" --key-file="$work/munge.key" \
  --pid-file="$work/munge.pid" --seed-file="$work/munge.seed" 2> munge.log &
daemons+=($!)
for _ in $(seq 50); do [ -S munge.socket ] && break; sleep 0.2; done
slurmctld -D > slurmctld.log 2>&1 &
daemons+=($!)
slurmd -D > slurmd.log 2>&1 &
daemons+=($!)
for _ in $(seq 30); do [ "$(sinfo -h -o %t)" = idle ] && break; sleep 1; done
[ "$(sinfo -h -o %t)" = idle ] || { tail ./*.log >&2; exit 1; }

"$bin/doublings" init local
cp -a local cluster
echo "build: {shards: 2}" >> cluster/config/config.yaml
(cd local && "$bin/doublings" run --cores 1)
(cd cluster && "$bin/doublings" run --profile slurm)

for folder in tables provenance figures exports; do
  diff --recursive --brief {local,cluster}/results/$folder
done
failed=$(squeue -h --states=FAILED | wc -l)
[ -d failed-once ] && [ "$failed" = 1 ]
echo "The same bytes from $(squeue -h --states=COMPLETED | wc -l) Slurm jobs, after $failed was retried."
