import { OrbitControls, THREE } from "nicegui-scene";

const SOLIDS = {
  box: new THREE.BoxGeometry(),
  sphere: new THREE.SphereGeometry(0.5, 20, 12),
  cylinder: new THREE.CylinderGeometry(0.5, 0.5, 1, 20).rotateX(Math.PI / 2),
};
const [SOFT, MEDIUM, STIFF] = ["#8fc4ff", "#c58fd8", "#f0500a"].map((it) => new THREE.Color(it));
const VIEWPOINT = new THREE.Vector3(1, 0.75, 0.4).normalize();
const TURNS = { ArrowLeft: -0.2, ArrowRight: 0.2 };
const ZOOMS = { ArrowUp: 0.9, ArrowDown: 1.1 };

const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

function paint(material, [red, green, blue, alpha]) {
  material.color.setRGB(red, green, blue, THREE.SRGBColorSpace);
  return Object.assign(material, { opacity: alpha, transparent: alpha < 1 });
}

// As meshes.py sends it: the count of vertices, their coordinates, then the triangles.
async function fetchMesh(address) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(await response.text());
  const data = await response.arrayBuffer();
  const numbers = 3 * new Uint32Array(data, 0, 1)[0];
  return new THREE.BufferGeometry()
    .setAttribute("position", new THREE.BufferAttribute(new Float32Array(data, 4, numbers), 3))
    .setIndex(new THREE.BufferAttribute(new Uint32Array(data, 4 + 4 * numbers), 1));
}

// A group for each link, holding its shapes.
function assemble(shapes, poses, materialOf) {
  const robot = new THREE.Group();
  for (const name in poses) robot.add(Object.assign(new THREE.Group(), { name, matrixAutoUpdate: false }));
  for (const shape of shapes) {
    const mesh = new THREE.Mesh(SOLIDS[shape.kind] ?? shape.geometry, materialOf(shape));
    mesh.applyMatrix4(new THREE.Matrix4().fromArray(shape.origin));
    mesh.scale.set(...shape.scale);
    robot.getObjectByName(shape.link)?.add(mesh);
  }
  return place(robot, poses);
}

function place(robot, poses) {
  for (const link of robot.children) link.matrix.fromArray(poses[link.name]);
  robot.updateMatrixWorld(true);
  return robot;
}

export default {
  template: `<div class="scene" tabindex="0" role="img" @keydown="steer"
    aria-label="The robot in 3D. Drag it, or use the arrow keys, to turn and zoom.">
    <p v-if="problem" class="note">{{ problem }}</p></div>`,
  data: () => ({ problem: "" }),
  mounted() {
    const canvas = document.createElement("canvas");
    const context = canvas.getContext("webgl2", { antialias: true });
    if (!context) return (this.problem = "The 3D view needs WebGL, which is off in this browser.");
    this.renderer = new THREE.WebGLRenderer({ canvas, context, alpha: true });
    this.renderer.setPixelRatio(Math.min(devicePixelRatio, 2));
    this.$el.append(canvas);
    this.camera = new THREE.PerspectiveCamera(30);
    this.camera.up.set(0, 0, 1);
    const lamp = new THREE.DirectionalLight("white", 2.1);
    lamp.position.set(-0.8, 1, 2);
    this.camera.add(lamp, lamp.target);
    const sky = new THREE.HemisphereLight("white", "#99a", 1.6);
    sky.position.set(0, 0, 1);
    this.world = new THREE.Scene().add(this.camera, sky);
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.addEventListener("change", this.redraw);
    this.controls.addEventListener("start", () => (this.steered = true));
    // The wheel scrolls the page until the view has been clicked.
    this.$el.addEventListener("wheel", (e) => document.activeElement == this.$el || e.stopPropagation(), true);
    this.observer = new ResizeObserver(this.resize);
    this.observer.observe(this.$el);
  },
  unmounted() {
    this.observer?.disconnect();
    this.stale = false;
    this.renderer?.dispose();
  },
  methods: {
    async load(shapes, poses) {
      if (!this.renderer) return;
      this.problem = shapes.length ? "" : "The URDF has no shapes to draw.";
      this.robot = null;
      // What comes while the meshes load is sent only once, so it must wait here.
      const waiting = (this.waiting = new Map());
      const meshes = {};
      for (const { address } of shapes) {
        if (!address || address in meshes) continue;
        meshes[address] = await fetchMesh(address).catch((error) => void (this.problem = error.message));
        if (waiting !== this.waiting) return;
      }
      const drawn = shapes.map((it) => ({ ...it, geometry: meshes[it.address] }));
      this.build(drawn.filter((it) => !it.address || it.geometry), poses);
      for (const [method, value] of waiting) this[method](value);
      this.$el.dataset.shapes = shapes.length;
    },
    build(shapes, poses) {
      this.stage?.removeFromParent();
      this.skin = [];
      this.markers = new Map();
      this.robot = assemble(shapes, poses, (shape) => {
        const material = paint(new THREE.MeshLambertMaterial({ flatShading: !!shape.address }), shape.rgba);
        if (shape.moves && Math.min(...shape.rgba) > 0.5) this.skin.push(material);
        return material;
      });
      const mist = new THREE.MeshLambertMaterial({ color: "#c4262e", opacity: 0.3, transparent: true, flatShading: true });
      const moving = shapes.filter((it) => it.moves).map((it) => ({ ...it, scale: it.scale.map((x) => 1.08 * x) }));
      this.double = Object.assign(assemble(moving, poses, () => mist), { visible: false });
      this.bounds = new THREE.Box3().setFromObject(this.robot);
      const floor = new THREE.PolarGridHelper(0.35 * this.size(), 12, 4, 48, "#c3ccd9", "#c3ccd9");
      floor.rotateX(Math.PI / 2).position.z = this.bounds.min.z;
      this.world.add((this.stage = new THREE.Group().add(this.robot, this.double, floor)));
      this.widest = 2.5 * this.size();
      this.resize();
    },
    size() {
      return this.bounds.getSize(new THREE.Vector3()).length() || 1;
    },
    // As near as shows every corner of the bounds, until the user takes over.
    frameAll() {
      const { camera, controls, bounds } = this;
      Object.assign(camera, { near: this.size() / 50, far: this.size() * 50 }).updateProjectionMatrix();
      if (this.steered) return;
      camera.position.copy(bounds.getCenter(controls.target)).add(VIEWPOINT);
      camera.lookAt(controls.target);
      const slope = Math.tan((camera.fov * Math.PI) / 360);
      const distances = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => {
        const corner = new THREE.Vector3(...["x", "y", "z"].map((axis, i) => bounds[(bits >> i) & 1 ? "max" : "min"][axis]));
        const { x, y, z } = corner.sub(controls.target).applyQuaternion(camera.quaternion.clone().invert());
        return z + Math.max(Math.abs(x) / camera.aspect, Math.abs(y)) / slope;
      });
      camera.position.copy(controls.target).addScaledVector(VIEWPOINT, 1.06 * Math.max(...distances));
      controls.update();
    },
    // Until the first joint state, an arm stands upright, which is not where it works.
    startView() {
      this.posed = true;
      this.bounds.setFromObject(this.robot);
      this.frameAll();
      this.markers.forEach(this.keepInView);
    },
    // The view only ever widens, so that it stands still while the robot works.
    keepInView(object) {
      const box = new THREE.Box3().setFromObject(object);
      if (box.isEmpty() || this.bounds.clone().expandByScalar(0.04 * this.size()).containsBox(box)) return;
      // A floor, or a dropped object, would leave the robot too small to see.
      if (box.union(this.bounds).getSize(new THREE.Vector3()).length() > this.widest) return;
      this.bounds = box;
      this.frameAll();
    },
    pose(poses) {
      if (!this.robot) return void this.waiting?.set("pose", poses);
      place(this.robot, poses);
      if (this.posed) this.keepInView(this.robot);
      else this.startView();
      this.redraw();
    },
    ghost(poses) {
      if (!this.robot) return void this.waiting?.set("ghost", poses);
      if ((this.double.visible = !!poses)) place(this.double, poses);
      this.redraw();
    },
    tint(xi) {
      if (!this.robot) return void this.waiting?.set("tint", xi);
      const [from, to, share] = xi < 0.5 ? [SOFT, MEDIUM, 2 * xi] : [MEDIUM, STIFF, 2 * xi - 1];
      for (const material of this.skin ?? []) material.color.lerpColors(from, to, share);
      this.redraw();
    },
    mark(changes) {
      if (!this.robot) return void this.waiting?.set("mark", [...(this.waiting.get("mark") ?? []), ...changes]);
      for (const [key, marker] of changes) {
        const known = this.markers.has(key);
        for (const old of key ? [key] : [...this.markers.keys()]) this.unmark(old);
        if (marker) this.addMarker(key, marker);
        // Only where it appears: the view must not follow an object that falls.
        if (marker && !known) this.keepInView(this.markers.get(key));
      }
      this.redraw();
    },
    unmark(key) {
      const object = this.markers.get(key)?.removeFromParent();
      if (object?.isLine) object.geometry.dispose();
      this.markers.delete(key);
    },
    addMarker(key, marker) {
      let object;
      if (marker.kind in SOLIDS) {
        object = new THREE.Mesh(SOLIDS[marker.kind], paint(new THREE.MeshLambertMaterial(), marker.rgba));
        object.scale.set(...marker.scale);
      } else {
        const path = new THREE.BufferGeometry().setFromPoints(marker.points.map((it) => new THREE.Vector3(...it)));
        const Kind = marker.kind == "strip" ? THREE.Line : THREE.LineSegments;
        object = new Kind(path, paint(new THREE.LineBasicMaterial(), marker.rgba));
      }
      object.position.set(...marker.position);
      object.quaternion.set(...marker.turn).normalize();
      (this.robot.getObjectByName(marker.link) ?? this.stage).add(object);
      this.markers.set(key, object);
    },
    steer(event) {
      if (!this.robot || !(event.key in TURNS || event.key in ZOOMS)) return;
      event.preventDefault();
      this.steered = true;
      const { target } = this.controls;
      const away = this.camera.position.sub(target).applyAxisAngle(this.camera.up, TURNS[event.key] ?? 0);
      away.multiplyScalar(ZOOMS[event.key] ?? 1).add(target);
      this.controls.update();
    },
    resize() {
      const { clientWidth, clientHeight } = this.$el;
      if (!clientWidth || !clientHeight) return;
      this.renderer.setSize(clientWidth, clientHeight);
      this.camera.aspect = clientWidth / clientHeight;
      if (this.robot) this.frameAll();
      this.redraw();
    },
    // Many lab machines render in software. Resting twice as long as a frame took leaves the
    // processor to the rig, and keeps Stop quick.
    async redraw() {
      this.stale = true;
      if (this.drawing || !this.renderer) return;
      this.drawing = true;
      const gl = this.renderer.getContext();
      while (this.stale) {
        await new Promise(requestAnimationFrame);
        this.stale = false;
        const began = performance.now();
        this.renderer.render(this.world, this.camera);
        const fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
        gl.flush();
        while (gl.getSyncParameter(fence, gl.SYNC_STATUS) == gl.UNSIGNALED) await pause(4);
        gl.deleteSync(fence);
        await pause(Math.min(2 * (performance.now() - began), 1000) - 20);
      }
      this.drawing = false;
    },
  },
};
