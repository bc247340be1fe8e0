export default {
  template: `<div class="meters">
    <div v-for="it in meters" :class="{marked: it.marked}" role="meter" :aria-label="it.name"
      aria-valuemin="0" aria-valuemax="1" :aria-valuenow="it.share" :aria-valuetext="it.text">
      <span>{{ it.name }}{{ it.marked ? " ✓" : "" }}</span>
      <span class="track"><i :style="{transform: 'scaleX(' + it.share + ')', background: it.colour}"></i></span>
      <span class="value">{{ it.text }}</span>
    </div>
  </div>`,
  data: () => ({ meters: [] }),
  methods: {
    show(meters) {
      this.meters = meters;
    },
  },
};
