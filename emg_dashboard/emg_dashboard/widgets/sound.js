export default {
  template: `<span hidden></span>`,
  unmounted() {
    setTimeout(() => this.audio?.close(), 500);
  },
  methods: {
    play(hertz, seconds) {
      if (navigator.userActivation?.hasBeenActive === false) return; // The browser would refuse.
      if (!this.audio) {
        this.audio = new AudioContext();
        this.wave = new OscillatorNode(this.audio, { frequency: hertz });
        this.volume = new GainNode(this.audio, { gain: 0 });
        this.wave.connect(this.volume).connect(this.audio.destination);
        this.wave.start();
      }
      this.audio.resume();
      const now = this.audio.currentTime;
      this.wave.frequency.setTargetAtTime(hertz, now, 0.02);
      this.volume.gain.cancelScheduledValues(now);
      this.volume.gain.setTargetAtTime(0.12, now, 0.01);
      this.volume.gain.setTargetAtTime(0, now + seconds, 0.02);
    },
  },
};
