"""The core's own plugins. They come through the same hooks as anyone's."""
