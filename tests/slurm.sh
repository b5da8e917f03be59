#!/usr/bin/env bash
# Build the small config through a real one-node Slurm, and compare with a local build.
# Not part of the default tests. As root on Debian:
#   apt-get install slurmctld slurmd slurm-client munge iproute2
#   ./run pip install --constraint envs/requirements.txt snakemake-executor-plugin-slurm
#   ./run tests/slurm.sh
set -euo pipefail

# Slurm listens on every interface, so it gets a network of its own that has only loopback.
if [ "${1:-}" != inside ]; then
    exec unshare --net --uts --mount "$0" inside
fi
ip link set lo up
ip address add 127.0.0.2/8 dev lo  # the resolver needs one IPv4 address besides 127.0.0.1
hostname localhost

work=$(mktemp -d)
chmod 755 "$work"
daemons=()
finish() {
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    echo "logs and results are in $work"
}
trap finish EXIT

# The plugin hides SLURM_CONF from its jobs. Only this script's processes see the mount.
mkdir "$work/state" "$work/spool" "$work/etc"
mount --bind "$work/etc" /etc/slurm
cat >/etc/slurm/slurm.conf <<CONF
ClusterName=kvn
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
MinJobAge=3600
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=6000
PartitionName=main Nodes=localhost Default=YES MaxTime=INFINITE State=UP
CONF

mungekey --create --keyfile="$work/munge.key"
munged --foreground --key-file="$work/munge.key" --socket="$work/munge.socket" \
    --pid-file="$work/munged.pid" --seed-file="$work/munged.seed" >"$work/munged.log" 2>&1 &
daemons+=($!)
sleep 1
slurmctld -D >"$work/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D >"$work/slurmd.log" 2>&1 &
daemons+=($!)
timeout 60 bash -c 'until sinfo --noheader --format=%T 2>/dev/null | grep -qx idle; do sleep 1; done'

for place in local cluster; do
    kvn init "$work/$place"
done
small=(--configfile config/small.yaml --quiet rules)
(cd "$work/local" && snakemake --cores 2 "${small[@]}")
(cd "$work/cluster" &&
    snakemake --profile profiles/slurm --slurm-init-seconds-before-status-checks 3 "${small[@]}")

squeue --states=all --noheader --format="%T %C %m %l" | sort | uniq -c
for product in figures tables paper.pdf; do
    diff --recursive --exclude=".*" "$work"/{local,cluster}/results/small/"$product"
done
echo "Slurm and the local build gave byte-identical figures, tables and PDF."
