#!/usr/bin/env bash
# A whole survey: a rolling line over three layers under hills, with one false trigger. Then ground with no layers.
set -euo pipefail

susynrefrac preset=survey snr=38 dt=0.0005 trigger=0,0,0,0.008 model=survey-model.csv >survey.su
sufirstbreak survey=1 table=survey-picks.csv plot=survey-picks.png <survey.su 2>survey-picks.log >/dev/null
surefrac picks=survey-picks.csv plot=survey-layers.png >survey-layers.csv </dev/null
rm survey.su

if python -c "import pygimli" 2>/dev/null; then
  susynrefrac nlayer=1 v1=400 gradient=50 ntr=24 dx=4 nshot=5 elev=50,53,51 snr=40 dt=0.0005 |
    sutomo plot=survey-tomography.png >survey-velocity.su
fi
