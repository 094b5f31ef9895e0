# For a firmware repository that has CollarRig as the submodule collarrig/. Copy it to .github/workflows/, and change
# the make command and the two image paths to your own.
name: Firmware release gate
on:
  pull_request:
  push:
    tags: ["v*"]
permissions:
  contents: read

jobs:
  accept:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
        with: { submodules: true }
      - uses: actions/setup-dotnet@v4
        with: { global-json-file: collarrig/global.json }
      - name: Install the compiler, the CPU emulator and CollarRig
        run: |
          sudo apt-get update
          sudo apt-get install -y gcc-arm-none-eabi libunicorn2
          dotnet pack collarrig/src/Cli -o packages -p:ForThisMachine=true
          dotnet tool install --global CollarRig --source packages
      - name: Build the images
        run: make -C collarrig/hardware/firmware
      - name: Accept them
        run: >
          collarrig/examples/ci/release-gate
          collarrig/hardware/firmware/build/pet.elf
          collarrig/hardware/firmware/build/guardian.elf
      - name: Keep the results, passed or not
        if: always()
        uses: actions/upload-artifact@v4
        with: { name: results, path: results }
      - name: Keep the release
        uses: actions/upload-artifact@v4
        with: { name: release, path: release }
