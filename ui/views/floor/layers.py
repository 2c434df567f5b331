"""A cache of the parts of a picture that stand still, so that each frame only copies them."""

from collections import deque
from collections.abc import Callable

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPaintEngine, QPainter

_layers: deque[tuple[object, QImage]] = deque(maxlen=8)


def draw_cached(painter: QPainter, area: QRectF, key: object, draw: Callable[[QPainter], None]) -> None:
    """Paint what `draw` paints within `area`. It is called again only when `key` has changed.

    Documents and scaled pictures are drawn directly, so that their lines stay sharp.
    """
    if painter.paintEngine().type() != QPaintEngine.Type.Raster or painter.transform().isScaling():
        painter.save()
        draw(painter)
        painter.restore()
        return
    pixels, ratio = area.toAlignedRect(), painter.device().devicePixelRatioF()
    if pixels.isEmpty():  # the window is too small to give the floor any room
        return
    key = (pixels, ratio, key)
    image = next((image for known, image in _layers if known == key), None)
    if image is None:
        image = QImage(pixels.size() * ratio, QImage.Format.Format_ARGB32_Premultiplied)
        image.setDevicePixelRatio(ratio)
        image.fill(Qt.GlobalColor.transparent)
        with QPainter(image) as own:
            own.setRenderHint(QPainter.RenderHint.Antialiasing)
            own.translate(-pixels.topLeft())
            draw(own)
        _layers.appendleft((key, image))
    painter.drawImage(pixels.topLeft(), image)
