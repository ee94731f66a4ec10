import { useEffect, useState } from 'react'
import { api } from './api'
import './plants.css'

interface Plant {
  id: number
  name: string
  room: string
  icon: string
  thirsty: boolean
}

export function Plants() {
  const [plants, setPlants] = useState<Plant[]>()
  const [error, setError] = useState<Error>()

  useEffect(() => {
    api<Plant[]>('/plants').then(setPlants, setError)
  }, [])

  const water = (id: number) =>
    api<Plant>(`/plants/${id}`, 'PATCH', { thirsty: false }).then(
      (watered) => setPlants((all) => all?.map((plant) => (plant.id === id ? watered : plant))),
      setError,
    )

  return (
    <main className="plants">
      <h1>Windowsill</h1>
      {error ? (
        <p role="alert">Your plants could not be loaded. {error.message}.</p>
      ) : !plants ? (
        <p role="status">Looking for your plants…</p>
      ) : plants.length === 0 ? (
        <p>No plants yet. A cactus is a good start.</p>
      ) : (
        <ul>
          {plants.map(({ id, name, room, icon, thirsty }) => (
            <li key={id}>
              <span className="icon">{icon}</span>
              <span className="name">
                <strong>{name}</strong>
                <small>{room}</small>
              </span>
              {thirsty ? (
                <button aria-label={`Water ${name}`} onClick={() => water(id)}>
                  Water
                </button>
              ) : (
                <em>Watered</em>
              )}
            </li>
          ))}
        </ul>
      )}
    </main>
  )
}
