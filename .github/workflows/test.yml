# Tests every push, and builds both images. A tag that passes is published: see "Releases" in docs/deployment.md.
name: test
on: [push, pull_request]
permissions:
  contents: read
defaults:
  run:
    shell: bash
jobs:
  jvm:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with: {persist-credentials: false}
      - uses: actions/setup-java@v4
        with: {distribution: temurin, java-version: "17", cache: maven}
      - run: .ci/run

  native:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with: {persist-credentials: false}
      - uses: graalvm/setup-graalvm@v1
        with: {distribution: mandrel, java-version: "25", cache: maven, github-token: "${{ github.token }}"}
      - run: scripts/native

  image:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        build: [jvm, native]
    env:
      BUILD: ${{ matrix.build }}
    steps:
      - uses: actions/checkout@v4
        with: {persist-credentials: false}
      - uses: actions/setup-java@v4
        if: matrix.build == 'native'
        with: {distribution: temurin, java-version: "17"}
      - if: matrix.build == 'jvm'
        run: docker build --tag venire:jvm .
      - if: matrix.build == 'native'
        run: |
          registry=$(scripts/quarkus-registry)
          docker build --file Dockerfile.native --build-arg "REGISTRY=$registry" --tag venire:native .
      - name: Grade the quick start on a read-only root
        run: |
          docker run --rm --read-only --tmpfs /tmp --volume "$PWD/examples:/examples:ro" \
            "venire:$BUILD" grade /examples/quickstart --out /tmp/out
      - if: github.ref_type == 'tag' && vars.IMAGE_REGISTRY != ''
        run: docker save --output "$BUILD.tar" "venire:$BUILD"
      - uses: actions/upload-artifact@v4
        if: github.ref_type == 'tag' && vars.IMAGE_REGISTRY != ''
        with: {name: "image-${{ matrix.build }}", path: "${{ matrix.build }}.tar", retention-days: 7}

  pack:
    if: github.ref_type == 'tag'
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with: {persist-credentials: false}
      - uses: actions/setup-java@v4
        with: {distribution: temurin, java-version: "17"}
      - name: Check that the tag is the version
        run: |
          version=$(./venire --version | cut -d ' ' -f 2)
          if [[ $GITHUB_REF_NAME != "v$version" ]]; then
            echo "::error::The version is $version, so a release's tag must be v$version."
            exit 1
          fi
      - name: Pack the archive and the wheels, with their checksums
        run: |
          archive=$(scripts/release)
          mkdir release
          cp "$archive" target/venire*.whl release/
          cd release
          sha256sum venire* >SHA256SUMS
      - uses: actions/upload-artifact@v4
        with: {name: release, path: release/, retention-days: 7}

  # The jobs that hold the right to publish only download what was built. They run none of the repository's code.
  publish-files:
    needs: [jvm, native, image, pack]
    runs-on: ubuntu-latest
    timeout-minutes: 15
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with: {name: release}
      - run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes ./*
        env:
          GH_REPO: ${{ github.repository }}
          GH_TOKEN: ${{ github.token }}

  publish-images:
    needs: [jvm, native, image, pack]
    runs-on: ubuntu-latest
    timeout-minutes: 15
    permissions: {}
    steps:
      - if: vars.IMAGE_REGISTRY == ''
        run: echo "::notice::The images are not published, because the repository variable IMAGE_REGISTRY is not set."
      - uses: actions/download-artifact@v4
        if: vars.IMAGE_REGISTRY != ''
        with: {pattern: image-*, merge-multiple: true}
      - name: Push both images
        if: vars.IMAGE_REGISTRY != ''
        env:
          REGISTRY: ${{ vars.IMAGE_REGISTRY }}
          REGISTRY_USERNAME: ${{ secrets.REGISTRY_USERNAME }}
          REGISTRY_PASSWORD: ${{ secrets.REGISTRY_PASSWORD }}
        run: |
          if [[ -z $REGISTRY_USERNAME || -z $REGISTRY_PASSWORD ]]; then
            echo "::error::IMAGE_REGISTRY needs the secrets REGISTRY_USERNAME and REGISTRY_PASSWORD."
            exit 1
          fi
          docker login "${REGISTRY%%/*}" --username "$REGISTRY_USERNAME" --password-stdin <<<"$REGISTRY_PASSWORD"
          # An image's name has no capitals, though an account's may.
          repository=${REGISTRY%/}/venire
          image=${repository,,}:${GITHUB_REF_NAME#v}
          docker load --input jvm.tar
          docker load --input native.tar
          docker tag venire:jvm "$image"
          docker tag venire:native "$image-native"
          docker push "$image"
          docker push "$image-native"
