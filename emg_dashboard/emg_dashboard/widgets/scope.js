const GUTTER = 34;
const FADE = 0.997; // Of the scale, each update, so that a rest does not look like an effort.

function amount(value, unit) {
  if (unit == "V" && value < 1e-3) [value, unit] = [value * 1e6, "µV"];
  else if (unit == "V" && value < 1) [value, unit] = [value * 1e3, "mV"];
  return `${Number(value.toPrecision(2))} ${unit}`.trim();
}

export default {
  template: `<div class="scope" role="img" aria-label="The last five seconds of each channel">
    <canvas ref="canvas"></canvas></div>`,
  unmounted() {
    cancelAnimationFrame(this.frame);
  },
  methods: {
    add(channels, about) {
      if (this.traces?.length != channels.length) {
        this.traces = channels.map(() => []);
        this.scale = 0;
        this.$el.style.minHeight = channels.length > 16 ? `${13 * channels.length}px` : "";
      }
      this.traces = this.traces.map((old, i) => old.concat(channels[i]).slice(-about.length));
      // A failed channel must not flatten the others.
      const well = this.traces.filter((_, i) => (about.states[i] ?? "ok") == "ok");
      const peak = Math.max(...(well.length ? well : this.traces).map((it) => Math.max(...it.map(Math.abs))));
      this.scale = Math.max(this.scale * FADE, 0.8 * peak, 1e-9);
      this.about = about;
      this.frame ||= requestAnimationFrame(this.paint);
    },
    paint() {
      this.frame = 0;
      const { canvas } = this.$refs;
      const { clientWidth: width, clientHeight: height } = canvas;
      const { length, centred, unit, states } = this.about;
      canvas.width = width * devicePixelRatio;
      canvas.height = height * devicePixelRatio;
      const pen = canvas.getContext("2d");
      pen.scale(devicePixelRatio, devicePixelRatio);
      pen.font = "12px Roboto, sans-serif";
      pen.textBaseline = "middle";
      pen.lineJoin = "bevel";
      const lane = (height - 16) / this.traces.length;
      const step = (width - GUTTER) / length;
      this.traces.forEach((trace, channel) => {
        const state = states[channel];
        const failed = state && state != "ok";
        const middle = (channel + 0.5) * lane;
        const share = (value) => Math.max(-1, Math.min(1, centred ? value / this.scale : (1.5 * value) / this.scale - 0.9));
        const x = (i) => width - (trace.length - i) * step;
        const y = (i) => middle - (share(trace[i]) * lane) / 2;
        pen.fillStyle = pen.strokeStyle = failed ? "#c4262e" : "#1560bd";
        pen.beginPath();
        for (let i = 1; i < trace.length; i += 2) pen.lineTo(x(i - 1), y(i));
        for (let i = trace.length - 2; i >= 0; i -= 2) pen.lineTo(x(i), y(i));
        pen.fill();
        pen.stroke();
        pen.fillStyle = failed ? "#c4262e" : "#5b6778";
        pen.fillText(`${channel + 1}${state ? (failed ? " ✕" : " ✓") : ""}`, 0, middle);
        if (failed) {
          pen.fillRect(GUTTER, middle - 8, pen.measureText(state).width + 10, 16);
          pen.fillStyle = "white";
          pen.fillText(state, GUTTER + 5, middle);
        }
      });
      pen.fillStyle = "#5b6778";
      pen.fillText("−5 s", GUTTER, height - 6);
      pen.textAlign = "right";
      pen.fillText(centred ? `±${amount(this.scale, unit)}` : `0 to ${amount(1.27 * this.scale, unit)}`, width, height - 6);
    },
  },
};
