"""The live preview and the nearest-road tool, which follow the active layer as it changes."""
