# Refreshes the study each month, and opens a pull request that says what changed.
# To switch it on, in the repository's settings for Actions:
#   - set the variable DOUBLINGS_PACKAGE to what pip should install, such as git+https://...@TAG
#   - allow Actions to create pull requests
# The study needs a DVC remote. Its credentials, and any keys of the sources, go under `env`.
name: Refresh
on:
  schedule:
    - cron: "17 5 1 * *"
  workflow_dispatch:
permissions:
  contents: write
  pull-requests: write
concurrency: refresh
jobs:
  refresh:
    if: vars.DOUBLINGS_PACKAGE != ''
    runs-on: ubuntu-latest
    timeout-minutes: 120
    env:
      PACKAGE: ${{ vars.DOUBLINGS_PACKAGE }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Install
        run: python -m pip install "$PACKAGE"
      - name: Refresh
        run: |
          dvc pull
          doublings refresh --markdown > "$RUNNER_TEMP/changes.md"
      # A source that failed does not keep the others' news from being proposed.
      - name: Propose
        if: ${{ !cancelled() }}
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          [ -s "$RUNNER_TEMP/changes.md" ] || exit 0
          dvc push
          branch="refresh-$GITHUB_RUN_ID-$GITHUB_RUN_ATTEMPT"
          git switch --create "$branch"
          git add config data/raw
          git -c user.name=doublings -c user.email=doublings@localhost commit -m "Refresh the sources"
          git push origin "$branch"
          gh pr create --head "$branch" --title "Refresh the sources" --body-file "$RUNNER_TEMP/changes.md"
      - name: Keep the report, and any file that was held
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: refresh
          include-hidden-files: true
          if-no-files-found: ignore
          path: |
            results/report.html
            .doublings/held
