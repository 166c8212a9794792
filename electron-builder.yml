appId: app.wharf.desktop
productName: Wharf
directories:
  output: release
  buildResources: resources
files:
  - dist/node
  - dist/renderer
  - resources
  # Of the libraries that are loaded at run time, only their code is needed.
  - '!node_modules/**/{dist-types,dist-es,test}'
  - '!**/*.map'
extraResources:
  - { from: LICENSE, to: licenses/wharf.txt }
  - { from: dist/node/THIRD-PARTY-LICENSES.md, to: licenses/engine.md }
  - { from: dist/renderer/THIRD-PARTY-LICENSES.md, to: licenses/window.md }
# Native modules come prebuilt for Node-API, which every Electron version loads.
npmRebuild: false
asarUnpack:
  - '**/*.node'
electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  resetAdHocDarwinSignature: true
fileAssociations:
  - ext: har
    name: HTTP Archive
    mimeType: application/har+json
    role: Viewer
linux:
  executableName: wharf
  category: Development
  maintainer: The Wharf maintainers
  target: [AppImage, deb]
mac:
  category: public.app-category.developer-tools
  target: dmg
win:
  target: nsis
nsis:
  oneClick: false
  # electron-builder registers file associations only in an install for all users.
  perMachine: true
