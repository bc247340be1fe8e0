export default {
  template: `<canvas class="drawing" role="img" :aria-label="label"
    :style="{aspectRatio: width + '/' + height, maxWidth: 1.4 * width + 'px'}"></canvas>`,
  props: { label: String, width: Number, height: Number, shapes: Array },
  mounted() {
    this.observer = new ResizeObserver(() => this.draw(this.picture ?? this.shapes ?? []));
    this.observer.observe(this.$el);
  },
  unmounted() {
    this.observer.disconnect();
    cancelAnimationFrame(this.frame);
  },
  methods: {
    draw(shapes) {
      this.picture = shapes;
      this.frame ||= requestAnimationFrame(this.paint);
    },
    paint() {
      this.frame = 0;
      const canvas = this.$el;
      const scale = (canvas.clientWidth * devicePixelRatio) / this.width;
      if (!scale) return;
      const [width, height] = [this.width, this.height].map((it) => Math.round(it * scale));
      if (canvas.width != width || canvas.height != height) Object.assign(canvas, { width, height });
      const pen = canvas.getContext("2d");
      pen.setTransform(scale, 0, 0, scale, 0, 0);
      pen.clearRect(0, 0, this.width + 1, this.height + 1);
      pen.lineJoin = "round";
      pen.textBaseline = "middle";
      for (const shape of this.picture) {
        pen.fillStyle = shape.fill;
        if ("text" in shape) {
          pen.font = `${shape.size}px Roboto, sans-serif`;
          pen.textAlign = shape.align;
          pen.fillText(shape.text, ...shape.at);
          continue;
        }
        pen.beginPath();
        if (shape.circle) pen.arc(shape.circle[0], shape.circle[1], Math.abs(shape.circle[2]), 0, 7);
        else for (const [x, y] of shape.points) pen.lineTo(x, y);
        if (shape.closed) pen.closePath();
        if (shape.fill) pen.fill();
        if (shape.stroke) {
          pen.strokeStyle = shape.stroke;
          pen.lineWidth = shape.width;
          pen.setLineDash(shape.dashed ? [6, 4] : []);
          pen.stroke();
        }
      }
    },
  },
};
