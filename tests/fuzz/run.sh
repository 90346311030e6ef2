#!/usr/bin/env bash
# Fuzzes the parsers with libFuzzer under the address and undefined-behaviour sanitizers.
#
#   tests/fuzz/run.sh [SECONDS [TARGET...]]     default: 60 s for each *_fuzzer.cpp
#
# Needs clang and lld. Corpora and finds stay in build/fuzz; add each find to the unit tests.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
out=$root/build/fuzz
seconds=${1:-60}
targets=("${@:2}")
if ((${#targets[@]} == 0)); then
  for source in "$root"/tests/fuzz/*_fuzzer.cpp; do
    targets+=("$(basename "$source" _fuzzer.cpp)")
  done
fi

# The parsers call no solver, so they are built apart, as one unit, and the linker drops the rest.
mkdir -p "$out"
printf '#include "%s"\n' \
  "$root"/src/support/{text,text_file,suggestion,units,value_list,parameters}.cpp \
  "$root"/src/{materials,model}/*.cpp "$root"/src/fit/measurements.cpp \
  "$root"/src/io/formats/{csv_*,table,touchstone_header,touchstone_reader}.cpp \
  "$root"/src/io/results/{parameter_columns,result_columns,result_text,circuit_columns}.cpp \
  "$root"/src/io/case/{case_*,circuit_loader,impedance_file,measured_data}.cpp >"$out/parsers.cpp"
read -ra header_flags <<<"$(pkg-config --cflags tomlplusplus eigen3 mpi-c)"
read -ra libraries <<<"$(pkg-config --libs tomlplusplus fmt)"
compile=("${FUZZ_CXX:-clang++}" -std=c++20 -O1 -gline-tables-only -I"$root/src" "${header_flags[@]}"
  "-fsanitize=fuzzer,address,undefined" -fno-sanitize-recover=all -DOMPI_SKIP_MPICXX
  -ffunction-sections -fdata-sections)
libraries+=(-fuse-ld=lld "-Wl,--gc-sections")
"${compile[@]}" -c "$out/parsers.cpp" -o "$out/parsers.o"

for target in "${targets[@]}"; do
  corpus=$out/$target.corpus
  mkdir -p "$corpus"
  case $target in
    table) cp "$root"/inputs/*.csv "$corpus" ;;
    touchstone) cp "$root"/inputs/*/*.s?p "$corpus" ;;
    measurements) cp "$root"/inputs/data/* "$corpus" ;;
    case) cp "$root"/inputs/*.toml "$corpus" ;;
  esac
  "${compile[@]}" "$root/tests/fuzz/${target}_fuzzer.cpp" "$out/parsers.o" "${libraries[@]}" -o "$out/$target"
  "$out/$target" "$corpus" -dict="$root/tests/fuzz/words.dict" -max_total_time="$seconds" \
    -timeout=30 -artifact_prefix="$out/$target-" -verbosity=0 -print_final_stats=1
done
