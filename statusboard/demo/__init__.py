"""The demo: invented people and a simulator. A real installation never loads this package."""
