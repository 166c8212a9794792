import './ui/styles/index.css'
import { createRoot } from 'react-dom/client'
import { App } from './app/app'
import { registerFeatures, type Feature } from './app/features'
import { startApp } from './app/start'
import { logError } from './engine/client'

registerFeatures(
  Object.values(import.meta.glob<Feature>('./*/feature.tsx', { import: 'feature', eager: true })),
)
startApp()
createRoot(document.getElementById('root')!, { onCaughtError: logError }).render(<App />)
