# shellcheck shell=sh disable=SC2154
# Prints the ids of the arrays, joined by commas, and of the merge job. After a failure it prints those that it has.
arrays='' merge='' cluster=''
trap '[ -z "$arrays" ] || echo "$arrays${merge:+ $merge}"' EXIT
trap 'exit 130' HUP INT TERM

# An array option is taken out of the others, so that the merge job does not become an array too.
tasks=${SBATCH_ARRAY_INX:-} follows=''
unset SBATCH_ARRAY_INX
for option; do
    shift
    case $follows$option in
    -a | --ar | --arr | --arra | --array) follows=--array= ;;
    --ar=* | --arr=* | --arra=* | --array=*) tasks=${option#*=} follows='' ;;
    -a*) tasks=${option#-a} ;;
    *) set -- "$@" "$option" ;;
    esac
done
indices=${tasks%%%*}
at_once=${tasks#"$indices"}

config=$(scontrol show config 2>/dev/null) || config=''
size=$(echo "$config" | sed -n 's/^MaxArraySize *= *\([0-9][0-9]*\).*/\1/p')
if [ "${size:-0}" -gt 1 ]; then most=$((size - 1)); fi
size=$(echo "$config" | sed -n 's/^SchedulerParameters.*max_array_tasks=\([0-9][0-9]*\).*/\1/p')
if [ "${size:-0}" -gt 0 ] && [ "$size" -lt "$most" ]; then most=$size; fi
if [ "$indices" = "1-$shards" ]; then indices=''; fi
if [ -n "$indices" ] && [ "$shards" -gt "$most" ]; then
    echo "$shards shards need several arrays of $most, so --array can only limit them, as in --array=%10" >&2
    exit 1
fi

# Sets `id`. Jobs can wait for each other only on one cluster, so later ones go where the first went.
submit() {
    printed=$(sbatch --parsable "$@")
    printed=$(echo "$printed" | grep -E '^[0-9]+(;.*)?$' | tail -n 1)
    id=${printed%%;*}
    [ -n "$id" ]
    if [ -z "$cluster" ] && [ "$id" != "$printed" ]; then
        cluster=${printed#*;}
        echo "The jobs go to the cluster $cluster." >&2
    fi
}

before=0
while [ "$before" -lt "$shards" ]; do
    size=$((shards - before < most ? shards - before : most))
    log=shard-%a.log
    if [ "$before" != 0 ]; then log=shard-$before+%a.log; fi
    submit --output="$logs/$log" "$@" ${cluster:+"--clusters=$cluster"} \
        --array="${indices:-1-$size}$at_once" shard.sh "$before"
    arrays=$arrays${arrays:+,}$id before=$((before + size))
done
# The merge runs even if a task fails, and then names its shard.
submit --output="$logs/merge.log" "$@" ${cluster:+"--clusters=$cluster"} \
    --dependency="afterany:$(echo "$arrays" | tr , :)" merge.sh
merge=$id
