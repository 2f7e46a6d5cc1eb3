#!/usr/bin/env bash
# The generalized reciprocal method: its sections one by one, and then the whole of it.
set -euo pipefail

susynrefrac snr=40 model=refraction-model.csv >shots.su
sugrmvel xy=0,10,20 <shots.su | tee sections.su | suplot tmin=0.015 tmax=0.075 out=refraction-velocity.png
sugrmspec vmin=3000 vmax=6000 dv=50 <sections.su | suplot tmax=0.025 out=refraction-spectrum.png
sugrmdepth <shots.su | suplot out=refraction-time-depth.png
sugrm plot=refraction.png <shots.su >refraction.csv
rm shots.su sections.su

if [ -e "${SU_PY_TEST_DATA:-}/field/refraction-a" ]; then
  suimport "$SU_PY_TEST_DATA"/field/refraction-a/*.dat |
    sugrm shots=-4,96 plot=refraction-field.png >refraction-field.csv
fi
