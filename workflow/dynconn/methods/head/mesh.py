"""Geometry of triangle meshes."""

import numpy as np
from scipy import sparse
from scipy.spatial import ConvexHull


def unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def sphere_faces(directions: np.ndarray) -> np.ndarray:
    """Triangles between points on a sphere, anticlockwise as seen from outside."""
    faces = ConvexHull(unit(directions)).simplices
    inward = np.linalg.det(directions[faces]) < 0
    faces[inward] = faces[inward, ::-1]
    return faces


def face_normals(points: np.ndarray, faces: np.ndarray) -> np.ndarray:
    """Each is twice as long as its face is large."""
    first, second, third = points[faces.T]
    return np.cross(second - first, third - first)


def vertex_normals(points: np.ndarray, faces: np.ndarray) -> np.ndarray:
    """The sum of the normals around each vertex, weighted by area and not normalised."""
    normals = np.zeros_like(points)
    np.add.at(normals, faces, face_normals(points, faces)[:, None])
    return normals


def adjacency(faces: np.ndarray, n_vertices: int) -> sparse.csr_array:
    """1 where two vertices share an edge."""
    pairs = (faces.ravel(), np.roll(faces, 1, axis=1).ravel())
    edges = sparse.coo_array((np.ones(faces.size), pairs), shape=(n_vertices, n_vertices))
    return ((edges + edges.T) > 0).astype(float).tocsr()


def laplacian(faces: np.ndarray, n_vertices: int) -> sparse.csr_array:
    """The graph Laplacian, degree − adjacency. It is singular: constants map to zero."""
    neighbours = adjacency(faces, n_vertices)
    return (sparse.diags_array(neighbours.sum(axis=1)) - neighbours).tocsr()


def ray_weights(points: np.ndarray, faces: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """Target × vertex weights that interpolate where the ray to each target meets the mesh.

    The rays start at the mean of the points, from which the whole mesh must be in view.
    """
    centre = points.mean(axis=0)
    shares = (targets - centre) @ np.linalg.inv((points - centre)[faces])
    hit = (shares / np.abs(shares).sum(axis=2, keepdims=True)).min(axis=2).argmax(axis=0)
    each = np.arange(len(targets))
    weights = np.zeros((len(targets), len(points)))
    weights[each[:, None], faces[hit]] = shares[hit, each]
    return weights / weights.sum(axis=1, keepdims=True)
