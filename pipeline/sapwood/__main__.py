from sapwood.cli import launch

launch()
