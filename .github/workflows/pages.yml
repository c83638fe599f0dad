# Publishes the site. In the repository's settings, the source of Pages must be "GitHub Actions".
name: pages
on:
  push: { branches: [main] }
  workflow_dispatch:
permissions:
  contents: read
concurrency: pages

jobs:
  build:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: rustup default 1.95
      - run: cargo site --build -o target/site
      - uses: actions/upload-pages-artifact@v3
        with: { path: target/site }

  publish:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v4
